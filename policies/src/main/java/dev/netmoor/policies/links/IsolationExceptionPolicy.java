package dev.netmoor.policies.links;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where Docker isolates two containers, opens just some ports of one to the other. */
public final class IsolationExceptionPolicy {
    private record Pair(IpAddress from, IpAddress to) {}

    private record Opening(Provenance cause, List<Ports> ports) {}

    private final Topology topology;
    private final PolicyOutput output;
    private final Obstacles obstacles;

    /** Several settings can feed one pair, and the kernel takes no ranges that overlap. */
    private final Map<Pair, Opening> openings = new LinkedHashMap<>();

    public IsolationExceptionPolicy(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
        this.obstacles = new Obstacles(topology);
    }

    /** A link opens its peer's exposed ports. */
    public void open(Link link) {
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

    void open(ResolvedContainer asker, ResolvedContainer peer, PeerPath way, List<Ports> ports, Provenance cause) {
        Topology.EndpointAddress from = way.from();
        Topology.EndpointAddress to = way.to();
        if (from == null || to == null || from.equals(to)) {
            return;
        }
        for (Obstacle obstacle : obstacles.ofPassage(from, peer, to, ports)) {
            output.report(cause.error(
                    ProblemCode.PEER_UNREACHABLE,
                    "it cannot reach " + peer.name() + ": " + obstacle.cause(),
                    obstacle.cure()));
        }
        if (from.network().equals(to.network()) && from.network().icc()) {
            return;
        }
        if (ports.isEmpty()) {
            output.report(cause.error(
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
            wishRoute(topology.networkOwner(peer), to, from.address(), cause);
        } else {
            wishNeighbors(output, asker, from, topology.networkOwner(peer), to, cause);
        }
    }

    /** Call it once all are open. */
    public void wish() {
        openings.forEach((pair, opening) -> Ports.merged(opening.ports())
                .forEach(ports -> output.add(
                        Scope.HOST, new IsolationException(pair.from(), pair.to(), ports), opening.cause())));
    }

    /** The passage is for one address, so traffic must leave by that seat even if the default route does not. */
    private void wishRoute(ResolvedContainer member, Topology.EndpointAddress seat, IpAddress other, Provenance cause) {
        boolean defaultRouteServes = !seat.network().internal()
                && member.container().endpoints().size() == 1
                && member.settings().all(Setting.RouteVia.class).isEmpty();
        if (!defaultRouteServes && !member.isRemote()) {
            new InternalIsolation(topology, output).wishFor(seat, cause);
            topology.gateway(seat)
                    .ifPresentOrElse(
                            gateway -> output.add(member.sandbox(), Route.via(Cidr.of(other), gateway, null), cause),
                            () -> output.report(cause.error(
                                    ProblemCode.PEER_UNREACHABLE,
                                    "the network " + seat.network().name() + " has no gateway to leave by",
                                    "connect both containers to one network")));
        }
    }

    /** For two containers on one network. With icc off Docker drops neighbor discovery too, which unlike ARP is IP. */
    public static void wishNeighbors(
            PolicyOutput output,
            ResolvedContainer one,
            Topology.EndpointAddress its,
            ResolvedContainer other,
            Topology.EndpointAddress theirs,
            Provenance cause) {
        if (its.address().family() == Family.IPV6 && !its.network().isNetmoorNetwork()) {
            wishNeighbor(output, one, theirs, cause);
            wishNeighbor(output, other, its, cause);
        }
    }

    private static void wishNeighbor(
            PolicyOutput output, ResolvedContainer member, Topology.EndpointAddress other, Provenance cause) {
        Optional.ofNullable(other.endpoint().mac())
                .ifPresent(mac -> output.add(member.sandbox(), new Neighbor(other.address(), mac, null), cause));
    }
}
