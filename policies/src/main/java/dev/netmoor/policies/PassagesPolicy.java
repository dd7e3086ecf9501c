package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Neighbor;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Setting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where Docker isolates two containers, opens just some ports of one to the other. */
final class PassagesPolicy {
    private record Pair(IpAddress from, IpAddress to) {}

    private record Opening(Cause cause, List<Ports> ports) {}

    private final Roster roster;
    private final Wishes wishes;
    private final Obstacles obstacles;

    /** Several settings can feed one pair, and the kernel takes no ranges that overlap. */
    private final Map<Pair, Opening> openings = new LinkedHashMap<>();

    PassagesPolicy(Roster roster, Wishes wishes) {
        this.roster = roster;
        this.wishes = wishes;
        this.obstacles = new Obstacles(roster);
    }

    /** A link opens its peer's exposed ports. */
    void open(Link link) {
        for (Link.Target target : link.madeByDocker() ? List.<Link.Target>of() : link.targets()) {
            target.ways()
                    .forEach(way -> open(
                            link.asker(),
                            target.member(),
                            way,
                            target.member().container().exposed(),
                            link.cause()));
        }
    }

    void open(Member asker, Member peer, Way way, List<Ports> ports, Cause cause) {
        Roster.Seat from = way.from();
        Roster.Seat to = way.to();
        if (from == null || to == null || from.equals(to)) {
            return;
        }
        for (Obstacle obstacle : obstacles.ofPassage(from, peer, to, ports)) {
            wishes.report(cause.error(
                    ProblemCode.PEER_UNREACHABLE,
                    "it cannot reach " + peer.name() + ": " + obstacle.cause(),
                    obstacle.cure()));
        }
        if (from.network().equals(to.network()) && from.network().icc()) {
            return;
        }
        if (ports.isEmpty()) {
            wishes.report(cause.error(
                    ProblemCode.PEER_UNREACHABLE,
                    "Docker isolates it from " + peer.name() + ", which exposes no port to open",
                    "run " + peer.name() + " with --expose PORT"));
            return;
        }
        openings.computeIfAbsent(new Pair(from.address(), to.address()), first -> new Opening(cause, new ArrayList<>()))
                .ports()
                .addAll(ports);
        if (!from.network().equals(to.network())) {
            wishRoute(asker, from, to.address(), cause);
            wishRoute(roster.networkOwner(peer), to, from.address(), cause);
        } else {
            wishNeighbors(wishes, asker, from, roster.networkOwner(peer), to, cause);
        }
    }

    /** Call it once all are open. */
    void wish() {
        openings.forEach((pair, opening) -> Ports.merged(opening.ports())
                .forEach(
                        ports -> wishes.want(Scope.HOST, new Passage(pair.from(), pair.to(), ports), opening.cause())));
    }

    /** The passage is for one address, so traffic must leave by that seat even if the default route does not. */
    private void wishRoute(Member member, Roster.Seat seat, IpAddress other, Cause cause) {
        boolean defaultRouteServes = !seat.network().internal()
                && member.container().endpoints().size() == 1
                && member.settings().all(Setting.RouteVia.class).isEmpty();
        if (!defaultRouteServes && !member.isFar()) {
            new InternalFences(roster, wishes).wishFor(seat, cause);
            roster.gateway(seat)
                    .ifPresentOrElse(
                            gateway -> wishes.want(member.sandbox(), Route.via(Cidr.of(other), gateway, null), cause),
                            () -> wishes.report(cause.error(
                                    ProblemCode.PEER_UNREACHABLE,
                                    "the network " + seat.network().name() + " has no gateway to leave by",
                                    "connect both containers to one network")));
        }
    }

    /** For two containers on one network. With icc off Docker drops neighbor discovery too, which unlike ARP is IP. */
    static void wishNeighbors(
            Wishes wishes, Member one, Roster.Seat its, Member other, Roster.Seat theirs, Cause cause) {
        if (its.address().family() == Family.IPV6 && !its.network().isOwn()) {
            wishNeighbor(wishes, one, theirs, cause);
            wishNeighbor(wishes, other, its, cause);
        }
    }

    private static void wishNeighbor(Wishes wishes, Member member, Roster.Seat other, Cause cause) {
        Optional.ofNullable(other.endpoint().mac())
                .ifPresent(mac -> wishes.want(member.sandbox(), new Neighbor(other.address(), mac, null), cause));
    }
}
