package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads br_netfilter, without which a bridge's nf_call options have no effect. Docker 28 loads it only on demand. */
final class BridgeNetfilter {
    private static final Path SYSCTLS = Path.of("/proc/sys/net/bridge");
    private static final Logger LOG = LoggerFactory.getLogger(BridgeNetfilter.class);

    private BridgeNetfilter() {}

    static boolean isLoaded() {
        return Files.isDirectory(SYSCTLS);
    }

    /**
     * Also turns off the module's default of filtering every bridge, which would subject virtual machines to Docker's
     * FORWARD policy.
     */
    static void load() {
        if (isLoaded()) {
            return;
        }
        try {
            new Program("modprobe", "kmod").run("", "br_netfilter");
        } catch (ActuatorException failure) {
            throw new ActuatorException(
                    "without the kernel module br_netfilter a container with a firewall is cut off from its neighbors ("
                            + failure.detail().cause() + ")",
                    "run modprobe br_netfilter on the host",
                    failure);
        }
        for (String tables : List.of("iptables", "ip6tables", "arptables")) {
            try {
                Files.writeString(SYSCTLS.resolve("bridge-nf-call-" + tables), "0");
            } catch (IOException readOnly) {
                LOG.warn(
                        "br_netfilter now passes every bridge's traffic through {}: {}", tables, readOnly.getMessage());
            }
        }
    }
}
