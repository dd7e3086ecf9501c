package dev.netmoor.policies.networks;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;

/**
 * Turns IPv6 forwarding on for netmoor's networks. It then stays on for as long as any IPv6 network exists, because a
 * network that Docker made while forwarding was on depends on it too.
 */
public record Ipv6ForwardingPolicy(Network network) implements Policy {
    private static final Sysctl FORWARDING = new Sysctl("ipv6/conf/all/forwarding", "1");

    public static void select(Topology topology, Selection selection) {
        topology.inventory().docker().networks().stream()
                .filter(network -> network.isRoutedByHost() && network.has(Family.IPV6))
                .min(Comparator.comparing(network -> !network.isNetmoorNetwork()))
                .ifPresent(network -> selection.addForHost(new Ipv6ForwardingPolicy(network)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        DesiredResource.Mode mode =
                network.isNetmoorNetwork() ? DesiredResource.Mode.ENSURE : DesiredResource.Mode.KEEP;
        output.add(Scope.HOST, new DesiredResource(FORWARDING, Provenance.ofNetwork(null, network), mode));
    }
}
