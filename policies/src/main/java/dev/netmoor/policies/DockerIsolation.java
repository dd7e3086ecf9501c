package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.DockerBridge;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Scope;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Docker's own rules, and our passages through them, make of a connection that is not forwarded to a port. */
record DockerIsolation(Roster roster, Desired desired, Obstacles obstacles, Family family) {
    /** From this version on, Docker drops what is routed straight to a container, published or not. */
    private static final int FIRST_TO_DROP_DIRECT_ROUTING = 28;

    /** From this version on, Docker gives a container no default route on an internal network. */
    private static final int FIRST_WITHOUT_INTERNAL_GATEWAY = 26;

    List<Verdict.Reason> judge(Party client, Party server, Ports port) {
        Roster.Seat from = client.seat();
        Roster.Seat to = server.seat();
        if (from != null && to != null) {
            return passage(from, to, port)
                    .map(opened -> andThen(
                            opened,
                            obstacles.ofPassage(from, requireNonNull(server.member()), to, List.of(port)).stream()))
                    .orElseGet(() -> andThen(between(client, server, port), obstacles.ofRouting(from, to).stream()));
        }
        if (from != null && server.isOutside()) {
            return from.network().internal()
                    ? List.of(Verdict.Reason.ofDocker(
                            false, "the network " + from.network().name() + " is internal"))
                    : obstacles.ofRouting(null, from).map(Obstacle::reason).stream()
                            .toList();
        }
        if (client.isOutside() && to != null && to.network().passesHost()) {
            return to.network().isOwn()
                    ? List.of(new Verdict.Reason(false, null, to.network().place(), "only published ports lead in"))
                    : andThen(fromOutside(client, server, port), obstacles.ofRouting(null, to).stream());
        }
        return List.of();
    }

    /** Why the container cannot even send to this address, if it cannot. */
    Optional<Verdict.Reason> lackOfRoute(Party party, @Nullable IpAddress address) {
        Roster.Seat seat = party.seat();
        boolean lacks = seat != null
                && address != null
                && seat.network().internal()
                && !seat.network().isOwn()
                && seat.network().subnetOf(address).isEmpty()
                && roster.inventory().engine().majorVersion() >= FIRST_WITHOUT_INTERNAL_GATEWAY
                && desired.in(requireNonNull(party.member()).sandbox(), Route.class).stream()
                        .noneMatch(route -> route.destination().contains(address));
        return lacks
                ? Optional.of(Verdict.Reason.ofDocker(
                        false,
                        "the network " + requireNonNull(seat).network().name() + " is internal, so " + party
                                + " has no route to " + address))
                : Optional.empty();
    }

    private static List<Verdict.Reason> andThen(Verdict.Reason first, Stream<Obstacle> found) {
        return Stream.concat(Stream.of(first), found.map(Obstacle::reason)).toList();
    }

    private Optional<Verdict.Reason> passage(Roster.Seat from, Roster.Seat to, Ports port) {
        return desired.in(Scope.HOST).stream()
                .filter(wanted -> wanted.resource() instanceof Passage passage
                        && passage.from().equals(from.address())
                        && passage.to().equals(to.address())
                        && passage.ports().overlaps(port))
                .findFirst()
                .map(wanted -> Verdict.Reason.of(true, wanted.cause(), "opens the exposed port " + port));
    }

    private Verdict.Reason between(Party client, Party server, Ports port) {
        Roster.Seat source = requireNonNull(client.seat());
        Roster.Seat seat = requireNonNull(server.seat());
        Network from = source.network();
        Network to = seat.network();
        Container target = requireNonNull(server.member()).container();
        if (from.equals(to) && from.icc()) {
            return Verdict.Reason.ofDocker(true, "both are on the network " + from.name());
        }
        if (from.isOwn() || to.isOwn()) {
            return new Verdict.Reason(
                    false,
                    null,
                    (to.isOwn() ? to : from).place(),
                    (from.equals(to) ? "icc is off" : "it is isolated from other networks")
                            + ", and no link opens this port");
        }
        boolean routable = !from.equals(to)
                && lackOfRoute(client, seat.address()).isEmpty()
                && lackOfRoute(server, source.address()).isEmpty();
        if (!isolates() && (routable || from.equals(to))) {
            return routable ? unlessDroppedEarly(source, seat, withoutRules()) : withoutRules();
        }
        if (routable && from.passesHost() && admitsUnmarked(server, port)) {
            return unlessDroppedEarly(source, seat, admitted(seat, port));
        }
        if (!from.equals(to)) {
            return Verdict.Reason.ofDocker(
                    false,
                    "it isolates the network " + from.name() + " from " + to.name() + ", and no link opens this port");
        }
        boolean linked = family == Family.IPV4
                && from.name().equals(Network.DEFAULT)
                && requireNonNull(client.member()).container().dockerLinks().containsValue(target.name())
                && target.exposed().stream().anyMatch(port::overlaps);
        return Verdict.Reason.ofDocker(
                linked,
                linked
                        ? "--link opens the exposed port " + port
                        : "icc is off on the network " + from.name() + ", and no link opens this port");
    }

    /** Docker's rule against direct routing comes before its filter, and can be there without it. */
    private Verdict.Reason unlessDroppedEarly(Roster.Seat from, Roster.Seat to, Verdict.Reason otherwise) {
        boolean masqueraded = !from.network().internal()
                && from.network().masqueraded().contains(family)
                && !roster.inventory().host().lacks(family, DockerRule.Part.NAT);
        return obstacles
                .ofDirectRoute(from, to)
                .or(() -> masqueraded ? Optional.empty() : obstacles.ofReply(from, to))
                .map(obstacle -> Verdict.Reason.ofDocker(false, obstacle.cause()))
                .orElse(otherwise);
    }

    private boolean admitsUnmarked(Party server, Ports port) {
        Roster.Seat seat = requireNonNull(server.seat());
        return obstacles.filteredBridgeOf(seat).isPresent()
                && obstacles.admitsUnmarked(requireNonNull(server.member()), seat, port);
    }

    private Verdict.Reason admitted(Roster.Seat seat, Ports port) {
        return Verdict.Reason.ofDocker(
                true,
                obstacles.bridgeOf(seat).filter(DockerBridge::admitsForeign).isPresent()
                        ? "the network " + seat.network().name() + " is unprotected"
                        : "it publishes the port " + port + ", and allows direct routing to it");
    }

    private Verdict.Reason fromOutside(Party client, Party server, Ports port) {
        Roster.Seat seat = requireNonNull(server.seat());
        List<String> uplink = roster.inventory().host().deviceTowards(requireNonNull(client.address())).stream()
                .toList();
        boolean routed = obstacles
                .bridgeOf(seat)
                .filter(bridge -> bridge.dropsDirectFrom(uplink))
                .isEmpty();
        if (routed && !isolates()) {
            return lackOfRoute(server, client.address()).orElseGet(this::withoutRules);
        }
        if (routed && admitsUnmarked(server, port)) {
            return admitted(seat, port);
        }
        boolean open = roster.inventory().engine().majorVersion() < FIRST_TO_DROP_DIRECT_ROUTING
                && requireNonNull(server.member()).container().dockerPorts().stream()
                        .anyMatch(published -> published.binding().ports().protocol() == port.protocol()
                                && port.range().contains(published.containerPort()));
        return Verdict.Reason.ofDocker(
                open,
                open
                        ? "this version lets anyone route to a port that it publishes"
                        : "it drops what is routed to a container from outside; only published ports lead in");
    }

    private boolean isolates() {
        Inventory inventory = roster.inventory();
        return !inventory.host().lacks(family, DockerRule.Part.ISOLATION)
                || StandInPolicy.standsIn(inventory, family, DockerRule.Part.ISOLATION);
    }

    private Verdict.Reason withoutRules() {
        return Verdict.Reason.ofDocker(true, "it has no " + family + " rules on this host, so it isolates nothing");
    }
}
