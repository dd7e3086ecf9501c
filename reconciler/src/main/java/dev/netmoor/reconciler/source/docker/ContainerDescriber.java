package dev.netmoor.reconciler.source.docker;

import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.rtnetlink.AddressedInterfaces;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.runtime.EndpointMatcher;
import java.util.List;
import java.util.Map;

/** Describes a container that has a process, from dockerd's files and from its network namespace. */
public final class ContainerDescriber {
    private ContainerDescriber() {}

    /** Throws {@link ActuatorException} if the process or its addresses cannot be found. */
    public static Container describe(
            ContainerFiles files,
            int pid,
            Map<String, String> inherited,
            List<Network> networks,
            DriverState driverState) {
        if (!files.hasOwnNetwork()) {
            return files.running(pid, Map.of(), inherited);
        }
        try (ContainerNetwork namespace = ContainerNetwork.enter(new Sandbox(files.id(), pid, null, null, true, false))
                .orElseThrow(() -> new ActuatorException(
                        "netmoor cannot see the container's process", "run netmoor in the host's PID namespace"))) {
            return files.running(
                    pid, EndpointMatcher.match(networks, AddressedInterfaces.in(namespace), driverState), inherited);
        } catch (BadInputException mayBeOutdated) {
            throw new ActuatorException(mayBeOutdated.reason(), mayBeOutdated.cure());
        }
    }
}
