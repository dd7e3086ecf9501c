package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.GatewayPassage;
import dev.netmoor.model.resource.InboundMasquerade;
import dev.netmoor.model.resource.NextHop;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The host's part in a container's {@code routes}: it closes every other way, and opens the way to the gateway. */
final class GatewaysPolicy {
    private final Roster roster;
    private final Wishes wishes;
    private final Diversions diversions;
    private final Obstacles obstacles;

    GatewaysPolicy(Roster roster, Wishes wishes) {
        this.roster = roster;
        this.wishes = wishes;
        this.diversions = new Diversions(roster, wishes);
        this.obstacles = new Obstacles(roster);
    }

    void wish(Member member, List<StatedRoute> routes) {
        List<Diversions.Part> parts = diversions.of(member, routes);
        diversions.drops(member, parts).forEach(drop -> wishes.add(Scope.HOST, drop));
        for (Diversions.Part part : parts) {
            Cause cause = member.cause(part.route().item());
            reportWhatTheHostCannotSee(member, part.route(), cause);
            // A dead end is meant to keep its clients out.
            if (part.route().exit() == StatedRoute.Exit.NEIGHBOR) {
                roster.bridgedSeats(member).stream()
                        .filter(seat ->
                                seat.address().family() == part.addresses().family())
                        .forEach(seat -> wishes.want(
                                Scope.HOST, new InboundMasquerade(seat.address(), part.addresses()), cause));
                reportUnanswerableClients(member, part.addresses().family(), cause);
                part.route().usableGateway().ifPresent(gateway -> open(member, gateway, part.addresses(), cause));
            }
        }
    }

    private void reportWhatTheHostCannotSee(Member member, StatedRoute route, Cause cause) {
        if (roster.lacksPorts(member)) {
            wishes.report(cause.pending(
                    ProblemCode.VETH_NOT_FOUND,
                    "netmoor finds no veth of it, so the host does not hold it to its routes",
                    "if that lasts, restart the container"));
        }
        if (route.destination().length() == 0) {
            roster.seats(member, route.destination().family()).stream()
                    .map(Roster.Seat::network)
                    .filter(network -> !network.passesHost())
                    .forEach(network -> wishes.report(cause.notice(
                            ProblemCode.TRAFFIC_UNFILTERED,
                            "its traffic on the network " + network.name()
                                    + " does not pass the host, so there only its own routes keep it from another way out",
                            "give it no NET_ADMIN, or use a bridge network")));
        }
    }

    /** On a routed network the host has only a link-local IPv6 address, which the kernel does not masquerade with. */
    private void reportUnanswerableClients(Member member, Family family, Cause cause) {
        boolean publishes = Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP).anyMatch(member.keys()::contains);
        roster.frontSeat(member, family)
                .filter(seat ->
                        publishes && family == Family.IPV6 && seat.network().is(Fabric.Type.ROUTED))
                .ifPresent(seat -> wishes.report(cause.error(
                        ProblemCode.FORWARD_BLOCKED,
                        "its ports are published on the routed network "
                                + seat.network().name() + ", where IPv6 clients that this route covers get no reply",
                        "use a bridge network instead, or route those clients via host")));
    }

    private void open(Member member, StatedRoute.Gateway gateway, AddressRange destinations, Cause cause) {
        Optional<Mac> mac = macOf(gateway, member);
        for (BridgePort port : roster.ports(member)) {
            wishes.want(Scope.HOST, new NextHop(port.name(), mac.orElse(null), destinations), cause);
        }
        List<Roster.Seat> seats = roster.seats(member, destinations.family());
        if (gateway.address().isLinkLocal()
                && !seats.isEmpty()
                && seats.stream().allMatch(seat -> isolates(seat.network(), destinations.family()))) {
            wishes.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "its networks are isolated, and netmoor cannot open the way to the link-local gateway "
                            + gateway.address(),
                    "name the gateway's container, or its address in the network's subnet"));
        }
        for (Roster.Seat seat : seats) {
            if (seat.network().subnetOf(gateway.address()).isPresent()
                    && isolates(seat.network(), destinations.family())) {
                mac.ifPresent(known ->
                        wishes.want(Scope.HOST, new GatewayPassage(seat.address(), known, destinations), cause));
                reachGatewayContainer(member, gateway, cause);
                if (mac.isEmpty() && gateway.container() == null) {
                    wishes.report(cause.pending(
                            ProblemCode.GATEWAY_ABSENT,
                            "the network " + seat.network().name()
                                    + " is isolated, and no container on it has the address " + gateway.address(),
                            "start the gateway, or give its MAC in neighbors"));
                }
            }
        }
    }

    /** In IPv4, Docker takes any frame with an outside address for one that leaves an internal network. */
    private static boolean isolates(Network network, Family family) {
        return network.bridge() != null
                && (!network.icc() || (network.internal() && !network.isOwn() && family == Family.IPV4));
    }

    private void reachGatewayContainer(Member member, StatedRoute.Gateway gateway, Cause cause) {
        Member container = gateway.container();
        Way way = gateway.way();
        if (container == null || way == null) {
            return;
        }
        Roster.Seat from = requireNonNull(way.from());
        Roster.Seat to = requireNonNull(way.to());
        for (Obstacle obstacle : obstacles.ofPassage(from, container, to, List.of())) {
            wishes.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it cannot reach " + container.name() + ": " + obstacle.cause(),
                    obstacle.cure()));
        }
        PassagesPolicy.wishNeighbors(wishes, member, from, roster.networkOwner(container), to, cause);
    }

    private static Optional<Mac> macOf(StatedRoute.Gateway gateway, Member member) {
        return member.settings().all(Setting.FixedNeighbor.class).stream()
                .map(Stated::setting)
                .filter(neighbor -> neighbor.address().equals(gateway.address()))
                .map(Setting.FixedNeighbor::mac)
                .findFirst()
                .or(() -> Optional.ofNullable(gateway.way())
                        .map(Way::to)
                        .map(seat -> seat.endpoint().mac()));
    }
}
