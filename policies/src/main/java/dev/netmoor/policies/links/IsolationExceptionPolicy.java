package dev.netmoor.policies.links;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where Docker isolates a client from its peers, opens the ports that its links and {@code localhost} items need. */
public record IsolationExceptionPolicy(
        ResolvedContainer client,
        List<Link> links,
        List<LocalhostPort> localhostPorts,
        Obstacles obstacles,
        InternalIsolation isolation)
        implements Policy {

    private record Pair(IpAddress from, IpAddress to) {}

    public static void select(Topology topology, Links links, Selection selection) {
        List<ResolvedContainer> clients = topology.withSetting(Key.LINKS, Key.LOCALHOST);
        if (!clients.isEmpty()) {
            Obstacles obstacles = Obstacles.of(topology.inventory());
            InternalIsolation isolation =
                    InternalIsolation.of(topology.inventory().docker());
            selection.addForEach(
                    clients,
                    client -> new IsolationExceptionPolicy(
                            client, links.of(client), links.localhostPortsOf(client), obstacles, isolation));
        }
    }

    /** With icc off, Docker also drops neighbor discovery between two containers, because unlike ARP it runs over IP. */
    public static void addNeighborEntries(
            ResolvedContainer client,
            EndpointAddress from,
            ResolvedContainer server,
            EndpointAddress to,
            Provenance provenance,
            PolicyOutput output) {
        if (from.family() == Family.IPV6 && !from.network().isNetmoorNetwork()) {
            addNeighbor(client, to, provenance, output);
            addNeighbor(server.networkOwner(), from, provenance, output);
        }
    }

    private static void addNeighbor(
            ResolvedContainer container, EndpointAddress neighbor, Provenance provenance, PolicyOutput output) {
        Mac mac = neighbor.endpoint().mac();
        if (mac != null) {
            output.add(container.sandbox(), new Neighbor(neighbor.ip(), mac, null), provenance);
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Map<Pair, List<Opening>> byPair = new LinkedHashMap<>();
        for (Opening opening : openings()) {
            reportObstacles(opening, output);
            if (opening.isIsolated() && !opening.ports().isEmpty()) {
                byPair.computeIfAbsent(
                                new Pair(opening.from().ip(), opening.to().ip()), first -> new ArrayList<>())
                        .add(opening);
                addPath(opening, output);
            }
        }
        // Several settings can open ports for one pair, and a set in nftables cannot hold ranges that overlap.
        byPair.forEach((pair, openings) -> Ports.merged(openings.stream()
                        .flatMap(opening -> opening.ports().stream())
                        .toList())
                .forEach(ports -> output.addOnHost(
                        new IsolationException(pair.from(), pair.to(), ports),
                        openings.get(0).provenance())));
    }

    private List<Opening> openings() {
        return Stream.concat(
                        links.stream().flatMap(Link::openings),
                        localhostPorts.stream().flatMap(port -> port.openings().stream()))
                .toList();
    }

    private void reportObstacles(Opening opening, PolicyOutput output) {
        String server = opening.server().name();
        for (Obstacle obstacle :
                obstacles.ofException(opening.from(), opening.server(), opening.to(), opening.ports())) {
            output.report(opening.provenance()
                    .error(
                            ProblemCode.PEER_UNREACHABLE,
                            "it cannot reach " + server + ": " + obstacle.cause(),
                            obstacle.cure()));
        }
        if (opening.isIsolated() && opening.ports().isEmpty()) {
            output.report(opening.provenance()
                    .error(
                            ProblemCode.PEER_UNREACHABLE,
                            "Docker isolates it from " + server + ", which exposes no port to open",
                            "run " + server + " with --expose PORT"));
        }
    }

    private void addPath(Opening opening, PolicyOutput output) {
        if (opening.isWithinOneNetwork()) {
            addNeighborEntries(client, opening.from(), opening.server(), opening.to(), opening.provenance(), output);
        } else {
            addRoute(client, opening.from(), opening.to().ip(), opening.provenance(), output);
            addRoute(
                    opening.server().networkOwner(),
                    opening.to(),
                    opening.from().ip(),
                    opening.provenance(),
                    output);
        }
    }

    /** The exception is for one source address, so traffic must leave by that network even if the default route does not. */
    private void addRoute(
            ResolvedContainer container,
            EndpointAddress source,
            IpAddress destination,
            Provenance provenance,
            PolicyOutput output) {
        boolean defaultRouteSuffices = !source.network().internal()
                && container.docker().endpoints().size() == 1
                && container.settings().all(Setting.RouteVia.class).isEmpty();
        if (defaultRouteSuffices || container.isRemote()) {
            return;
        }
        isolation.addFor(source, provenance, output);
        source.gateway()
                .ifPresentOrElse(
                        gateway -> output.add(
                                container.sandbox(), Route.via(Cidr.of(destination), gateway, null), provenance),
                        () -> output.report(provenance.error(
                                ProblemCode.PEER_UNREACHABLE,
                                "the network " + source.network().name() + " has no gateway to leave by",
                                "connect both containers to one network")));
    }
}
