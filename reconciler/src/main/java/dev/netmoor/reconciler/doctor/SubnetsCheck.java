package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.Routing;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.stream.Stream;

/** When two routes overlap, the longer prefix takes the traffic, and hosts behind the other become unreachable. */
final class SubnetsCheck extends Check {
    SubnetsCheck() {
        super("subnets");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        List<Route> routes = facts.routesBeyondDocker();
        Routing routing = facts.routing().get();
        return facts.docker().get().bridged().stream()
                .flatMap(network -> network.blocks().stream()
                        .flatMap(subnet -> Stream.concat(
                                routes.stream()
                                        .filter(route -> route.destination().overlaps(subnet))
                                        .map(route -> overlap(
                                                network,
                                                subnet,
                                                route.destination() + ", which the host reaches by " + route.device(),
                                                cureFor(network))),
                                routing
                                        .diversionOf(subnet, network.bridge())
                                        .or(() -> routing.rivalOf(subnet, network.bridge()))
                                        .map(conflict -> overlap(
                                                network,
                                                subnet,
                                                conflict.toString(),
                                                "put 'ip rule add to " + subnet
                                                        + " lookup main' before the other routing rules, or "
                                                        + cureFor(network)))
                                        .stream())));
    }

    private Finding overlap(Network network, Cidr subnet, String conflict, String cure) {
        return error("the subnet " + subnet + " of the network " + network.name() + " overlaps " + conflict, cure);
    }

    private static String cureFor(Network network) {
        return network.name().equals("bridge")
                ? "move the default bridge with \"bip\" in daemon.json, and restart dockerd"
                : "recreate the network with another --subnet, and keep \"default-address-pools\" in daemon.json clear of that block";
    }

    @Override
    String okMessage(Facts facts) {
        return "no Docker subnet overlaps a LAN or VPN";
    }
}
