package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.settings.Key;
import java.util.List;
import java.util.stream.Stream;

/** Reports subnets that the host's routing rules send elsewhere, as when a VPN comes up after a network was made. */
record DiversionsPolicy(Roster roster, Wishes wishes) {
    void wish() {
        Routing routing = roster.inventory().host().routing();
        for (Network network : roster.inventory().engine().networks()) {
            for (Cidr subnet : network.passesHost() ? network.blocks() : List.<Cidr>of()) {
                routing.diversionOf(subnet, network.bridge())
                        .ifPresent(diversion -> causesOn(network, subnet)
                                .forEach(cause -> wishes.report(cause.error(
                                        ProblemCode.SUBNET_CONFLICT,
                                        "packets for the subnet " + subnet + " of the network " + network.name()
                                                + " do not reach it, since it overlaps " + diversion,
                                        "move the network to another subnet, or put 'ip rule add to " + subnet
                                                + " lookup main' before the other routing rules"))));
            }
        }
    }

    /** A network of Docker's is our concern only where we forward ports to it. */
    private Stream<Cause> causesOn(Network network, Cidr subnet) {
        Stream<Cause> forwards = Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP)
                .flatMap(key -> roster.stating(key).stream()
                        .filter(member -> roster.frontSeat(member, subnet.family())
                                .filter(seat -> subnet.contains(seat.address()))
                                .isPresent())
                        .flatMap(member -> member.cause(key).stream()));
        // An error about the network itself would keep containers from starting on it.
        return network.isOwn() ? Stream.of(Cause.of(null, "routing rules")) : forwards;
    }
}
