package dev.netmoor.policies.firewall;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;

/** Reports the networks of a container whose traffic does not pass the host, where no firewall rule can see it. */
public final class UnfilteredNetworks {
    private UnfilteredNetworks() {}

    public static void report(ResolvedContainer container, Provenance firewall, PolicyOutput output) {
        container.addresses().stream()
                .map(EndpointAddress::network)
                .filter(network -> !network.isRoutedByHost())
                .forEach(network -> output.report(firewall.error(
                        ProblemCode.TRAFFIC_UNFILTERED,
                        "its traffic on the "
                                + (network.driverConfig() == null
                                        ? network.driver()
                                        : network.driverConfig().type())
                                + " network " + network.name() + " does not pass the host, and is not filtered",
                        "use a bridge network")));
    }
}
