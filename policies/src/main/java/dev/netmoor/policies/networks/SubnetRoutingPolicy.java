package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.stream.Stream;

/** Reports the subnets that the host's routing rules send elsewhere, as when a VPN comes up after a network was made. */
public record SubnetRoutingPolicy(Topology topology) implements Policy {
    public static void select(Topology topology, Selection selection) {
        selection.addForHost(new SubnetRoutingPolicy(topology));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Routing routing = topology.inventory().host().routing();
        for (Network network : topology.inventory().docker().networks()) {
            for (Cidr subnet : network.isRoutedByHost() ? network.blocks() : List.<Cidr>of()) {
                routing.diversionOf(subnet, network.bridge())
                        .ifPresent(otherRoute -> affectedBy(network, subnet)
                                .forEach(provenance -> output.report(provenance.error(
                                        ProblemCode.SUBNET_CONFLICT,
                                        "packets for the subnet " + subnet + " of the network " + network.name()
                                                + " do not reach it, since it overlaps " + otherRoute,
                                        "move the network to another subnet, or put 'ip rule add to " + subnet
                                                + " lookup main' before the other routing rules"))));
            }
        }
    }

    /** A network of Docker's matters only to the settings that forward traffic to it. */
    private Stream<Provenance> affectedBy(Network network, Cidr subnet) {
        if (network.isNetmoorNetwork()) {
            // An error about the network itself would keep containers from starting on it.
            return Stream.of(Provenance.of(null, "routing rules"));
        }
        return Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP)
                .flatMap(key -> topology.withSetting(key).stream()
                        .filter(container -> container
                                .dnatTarget(subnet.family())
                                .filter(target -> subnet.contains(target.ip()))
                                .isPresent())
                        .flatMap(container -> container.provenance(key).stream()));
    }
}
