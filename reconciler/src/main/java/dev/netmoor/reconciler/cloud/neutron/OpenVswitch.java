package dev.netmoor.reconciler.cloud.neutron;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ObjectArrays;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Program;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.resource.Marks;
import java.util.Set;

/** This host's Open vSwitch, in which a port is plugged by an interface with the port's ID. */
final class OpenVswitch {
    private static final Program VSCTL = new Program("ovs-vsctl", "openvswitch-switch");
    private static final String MARK = "external_ids:" + Marks.NAME + "=true";

    private OpenVswitch() {}

    /** Returns the devices that netmoor has plugged. */
    static Set<String> plugged() {
        return ImmutableSet.copyOf(Splitter.on('\n')
                .trimResults()
                .omitEmptyStrings()
                .split(run("--bare", "--columns=name", "find", "Interface", MARK)));
    }

    static void plug(String bridge, NeutronState.Port port) {
        String device = port.vethId().hostEnd();
        run(
                "--",
                "--may-exist",
                "add-port",
                bridge,
                device,
                "--",
                "set",
                "Interface",
                device,
                MARK,
                "external_ids:iface-id=" + port.id(),
                "external_ids:iface-status=active",
                "external_ids:attached-mac=\"" + port.mac() + "\"");
    }

    static void unplug(String device) {
        run("--", "--if-exists", "del-port", device);
    }

    private static String run(String... arguments) {
        try {
            return VSCTL.run("", ObjectArrays.concat("--timeout=5", arguments));
        } catch (ActuatorException failure) {
            throw CloudsFile.refusal(failure.detail().cause(), failure.detail().cure());
        }
    }
}
