package dev.netmoor.policies.firewall;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/** Binds the addresses of a container on a cluster's network, because a firewall on another host may name it. */
public record SharedNetworkBindingPolicy(ResolvedContainer container) implements Policy {

    public static void select(Topology topology, Selection selection) {
        if (topology.membership().isPresent()) {
            selection.addForEach(topology.localContainers(), SharedNetworkBindingPolicy::new);
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        container.routableAddresses().stream()
                .map(EndpointAddress::network)
                .filter(network -> network.span() != null)
                .findFirst()
                .ifPresent(network ->
                        AntiSpoofing.bindAddresses(container, Provenance.ofNetwork(container.name(), network), output));
    }
}
