package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.stream.Stream;

/** Reports subnets that the host's routing rules send elsewhere, as when a VPN comes up after a network was made. */
public record SubnetRoutingPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        Routing routing = topology.inventory().host().routing();
        for (Network network : topology.inventory().docker().networks()) {
            for (Cidr subnet : network.isRoutedByHost() ? network.blocks() : List.<Cidr>of()) {
                routing.diversionOf(subnet, network.bridge())
                        .ifPresent(diversion -> causesOn(network, subnet)
                                .forEach(cause -> output.report(cause.error(
                                        ProblemCode.SUBNET_CONFLICT,
                                        "packets for the subnet " + subnet + " of the network " + network.name()
                                                + " do not reach it, since it overlaps " + diversion,
                                        "move the network to another subnet, or put 'ip rule add to " + subnet
                                                + " lookup main' before the other routing rules"))));
            }
        }
    }

    /** A network of Docker's is our concern only where we forward ports to it. */
    private Stream<Provenance> causesOn(Network network, Cidr subnet) {
        Stream<Provenance> forwards = Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP)
                .flatMap(key -> topology.withSetting(key).stream()
                        .filter(member -> topology.dnatTarget(member, subnet.family())
                                .filter(seat -> subnet.contains(seat.address()))
                                .isPresent())
                        .flatMap(member -> member.cause(key).stream()));
        // An error about the network itself would keep containers from starting on it.
        return network.isNetmoorNetwork() ? Stream.of(Provenance.of(null, "routing rules")) : forwards;
    }
}
