package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Engine;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.truth.ProbeOutcome.Arrival;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Checks the probes that must never arrive. The checks use the generated settings, and not netmoor's own results. */
record MustBlock(GeneratedHost setup, List<ProbedNamespace> namespaces, JsonNode status, Engine engine) {
    private static final int FIRST_WITH_IPV6_RULES = 27;

    Stream<Finding> brokenBy(ProbeOutcome trial) {
        Map<String, BiPredicate<Probe, Arrival>> rules = Map.of(
                "a container with allow receives only what its items allow",
                this::allowHolds,
                "a container with egress sends only what its items allow",
                this::egressHolds,
                "a container receives nothing that its deny names",
                this::inboundDenyHolds,
                "a container sends nothing that its deny names",
                this::outboundDenyHolds,
                "with inbound closed, the outside reaches no container without allow",
                this::closedInboundHolds,
                "with outbound closed, a container without egress reaches only its networks and links",
                this::closedOutboundHolds,
                "no packet bypasses a discarding route or the container's gateway",
                this::routesHold,
                "nothing leaves an internal network for the outside",
                this::internalHolds,
                "nothing is routed into a netmoor network without a link",
                this::isolationHolds,
                "the outside sees the source address from snat",
                this::snatHolds);
        return trial.arrivals().stream()
                .filter(arrival -> !arrival.at().equals(trial.probe().from()) && !staysInTunnel(trial.probe(), arrival))
                .flatMap(arrival -> rules.entrySet().stream()
                        .filter(rule -> !rule.getValue().test(trial.probe(), arrival))
                        .map(rule -> new Finding(rule.getKey(), trial, "")));
    }

    /** The manual says that the firewall does not see into a container's own tunnel. */
    private static boolean staysInTunnel(Probe probe, Arrival arrival) {
        return Stream.of(probe.from(), arrival.at())
                .map(ProbedNamespace::name)
                .allMatch(List.of(ProbedNamespace.SITE, GeneratedService.GATEWAY)::contains);
    }

    private boolean allowHolds(Probe probe, Arrival arrival) {
        var gateway = gateway().filter(present -> Items.routesByGateway(probe.from(), probe.address()));
        boolean hostIsAllowedToo = probe.from().name().equals(ProbedNamespace.HOST)
                && status.path("problems")
                        .valueStream()
                        .anyMatch(problem -> arrival.at()
                                        .name()
                                        .equals(problem.path("container").asText())
                                && problem.path("cause").asText().contains("the host is allowed there too"));
        return hostIsAllowedToo
                || Items.lets(
                        arrival.at(),
                        "allow",
                        probe.protocol(),
                        arrival.port(),
                        peer -> Stream.concat(Stream.of(probe.from()), gateway.stream())
                                .anyMatch(client -> Items.namesOrHolds(peer, client)));
    }

    /**
     * If docker-proxy changes the address family, or a gateway forwards, the host sees only the original destination.
     */
    private boolean egressHolds(Probe probe, Arrival arrival) {
        var client = probe.from();
        boolean seenAsDialled =
                Block.isIpv6(arrival.source()) != probe.isIpv6() || Items.routesByGateway(client, probe.address());
        return Items.lets(
                        client,
                        "egress",
                        probe.protocol(),
                        arrival.port(),
                        peer -> Items.namesOrHolds(peer, arrival.at()))
                || (seenAsDialled
                        && Items.lets(
                                client,
                                "egress",
                                probe.protocol(),
                                probe.port(),
                                peer -> Items.namesOrHolds(peer, namespaces.get(0))
                                        || Items.holds(peer, probe.address())));
    }

    private boolean inboundDenyHolds(Probe probe, Arrival arrival) {
        return arrival.forwarded()
                || !Items.denies(
                        arrival.at(),
                        "from",
                        probe.protocol(),
                        arrival.port(),
                        peer -> certainlyIs(peer, probe.from(), probe));
    }

    /** docker-proxy hides the server from a client of the other family. */
    private boolean outboundDenyHolds(Probe probe, Arrival arrival) {
        return Block.isIpv6(arrival.source()) != probe.isIpv6()
                || (arrival.forwarded() && !arrival.at().has(probe.address()))
                || !Items.denies(
                        probe.from(),
                        "to",
                        probe.protocol(),
                        arrival.port(),
                        peer -> certainlyIs(peer, arrival.at(), probe));
    }

    /** The outside has more addresses than the one that a block must hold here, and a container may use any of its own. */
    private static boolean certainlyIs(String peer, ProbedNamespace namespace, Probe probe) {
        var usual = Ip.of(probe.isIpv6() ? "2001:db8::2" : "192.0.2.2");
        return Items.names(peer, namespace)
                || (namespace.name().equals(ProbedNamespace.OUTSIDE) && Items.holds(peer, usual))
                || (namespace.isContainer() && peer.startsWith("network:") && Items.namesOrHolds(peer, namespace));
    }

    private boolean closedInboundHolds(Probe probe, Arrival arrival) {
        return !probe.from().name().equals(ProbedNamespace.OUTSIDE) || !Items.isClosed(setup, arrival.at(), "inbound");
    }

    private boolean closedOutboundHolds(Probe probe, Arrival arrival) {
        var client = probe.from();
        boolean linked = Stream.of("links", "localhost")
                .flatMap(key -> client.items(key).stream())
                .anyMatch(item -> (arrival.at().name().equals(ProbedNamespace.HOST) && item.contains("=host:"))
                        || arrival.at().services().stream().anyMatch(service -> item.contains(service.name())));
        boolean sharesNetwork = arrival.at().isContainer()
                && (setup.networks().stream()
                                .anyMatch(network ->
                                        client.isOn(network) && arrival.at().isOn(network))
                        || Stream.of(client, arrival.at())
                                .allMatch(end -> end.addresses().stream()
                                        .anyMatch(address -> address.link().equals("docker0"))));
        // The site is behind a device of the gateway's own, so the host has no packet to drop on the way there.
        boolean gatewayReaches = arrival.at().name().equals(ProbedNamespace.SITE)
                || gateway()
                        .filter(present -> !Items.isClosed(setup, present, "outbound"))
                        .isPresent();
        return !Items.isClosed(setup, client, "outbound")
                || linked
                || sharesNetwork
                || (Items.routesByGateway(client, probe.address()) && gatewayReaches);
    }

    private boolean routesHold(Probe probe, Arrival arrival) {
        var routes = Items.routesFor(probe.from(), probe.address());
        if (!isOutside(arrival) || routes.isEmpty() || Items.routesByHost(probe.from(), probe.address())) {
            return true;
        }
        return arrival.forwarded() && routes.stream().allMatch(route -> route.contains(" via "));
    }

    private boolean internalHolds(Probe probe, Arrival arrival) {
        var client = probe.from();
        var joined = setup.networks().stream().filter(client::isOn).toList();
        return !isOutside(arrival)
                || !client.isContainer()
                || arrival.forwarded()
                || client.services().get(0).networkMode().equals("bridge")
                || joined.stream()
                        .anyMatch(network -> !network.internal()
                                || (network.driver() == GeneratedNetwork.Driver.DOCKER
                                        && probe.isIpv6()
                                        && !engine.isAtLeast(FIRST_WITH_IPV6_RULES)));
    }

    private boolean isolationHolds(Probe probe, Arrival arrival) {
        var client = probe.from();
        boolean linked = Stream.of("links", "localhost")
                .flatMap(key -> client.items(key).stream())
                .anyMatch(item -> arrival.at().services().stream().anyMatch(service -> item.contains(service.name())));
        return linked
                || arrival.forwarded()
                || !arrival.at().isContainer()
                || client.name().equals(ProbedNamespace.HOST)
                || arrival.at().name().equals(GeneratedService.GATEWAY)
                || setup.networks().stream()
                        .filter(network -> network.driver() == GeneratedNetwork.Driver.NETMOOR)
                        .filter(network -> Stream.of(network.subnet(), network.subnet6())
                                .anyMatch(subnet -> Block.of(subnet).contains(probe.address())))
                        .allMatch(client::isOn);
    }

    private boolean snatHolds(Probe probe, Arrival arrival) {
        var stated = probe.from().items("snat");
        return !isOutside(arrival)
                || stated.isEmpty()
                || arrival.forwarded()
                || stated.contains(arrival.source().toString());
    }

    private Optional<ProbedNamespace> gateway() {
        return namespaces.stream()
                .filter(namespace -> namespace.name().equals(GeneratedService.GATEWAY))
                .findFirst();
    }

    private static boolean isOutside(Arrival arrival) {
        return arrival.at().name().equals(ProbedNamespace.OUTSIDE);
    }
}
