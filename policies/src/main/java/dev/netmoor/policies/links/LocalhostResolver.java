package dev.netmoor.policies.links;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerMatch;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.Peers;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides where one container's {@code localhost} items lead.
 *
 * @param hostAddresses those addresses among the items' peers that the host itself has
 * @param internalNetworksHaveGateway whether Docker gives a container a default route on an internal network
 */
record LocalhostResolver(
        ResolvedContainer client,
        Map<Peer, PeerMatch> peers,
        Set<IpAddress> hostAddresses,
        boolean internalNetworksHaveGateway)
        implements Computation<LocalhostResolver.Result> {

    record Result(List<LocalhostPort> ports, List<Problem> problems) {}

    static LocalhostResolver of(ResolvedContainer client, Topology topology) {
        Map<Peer, PeerMatch> peers = new HashMap<>();
        Set<IpAddress> hostAddresses = new HashSet<>();
        for (SourcedSetting<Setting.LocalhostAll> item : client.settings().all(Setting.LocalhostAll.class)) {
            peers.put(
                    item.setting().peer(), topology.peers().match(item.setting().peer(), client));
        }
        for (SourcedSetting<Setting.Localhost> item : client.settings().all(Setting.Localhost.class)) {
            Peer peer = item.setting().peer();
            peers.put(peer, topology.peers().match(peer, client));
            if (peer instanceof Peer.Addresses address
                    && topology.inventory().host().has(address.block().network())) {
                hostAddresses.add(address.block().network());
            }
        }
        return new LocalhostResolver(
                client, peers, hostAddresses, topology.inventory().docker().internalNetworksHaveGateway());
    }

    @Override
    public Result compute() {
        List<LocalhostPort> ports = new ArrayList<>();
        List<Problem> problems = new ArrayList<>();
        Map<Ports, SourcedSetting<Setting.Localhost>> taken = new HashMap<>();
        for (SourcedSetting<Setting.Localhost> item : client.settings().all(Setting.Localhost.class)) {
            Provenance provenance = client.provenance(item);
            Ports local = LocalhostPort.localPortOf(item.setting());
            SourcedSetting<Setting.Localhost> winner = taken.putIfAbsent(local, item);
            if (winner != null) {
                problems.add(provenance.error(
                        ProblemCode.SETTING_CONFLICT,
                        "port " + local + " is already " + winner.setting() + " ("
                                + winner.origin().place() + ")",
                        "give each a local port of its own, like 6543=db:5432"));
            } else {
                client.problemIfNamespaceNotOwn(provenance)
                        .ifPresentOrElse(problems::add, () -> ports.add(resolve(item, problems)));
            }
        }
        ExposedPortExpander expander = new ExposedPortExpander(client, taken.keySet(), problems::add);
        for (SourcedSetting<Setting.LocalhostAll> item : client.settings().all(Setting.LocalhostAll.class)) {
            client.problemIfNamespaceNotOwn(client.provenance(item))
                    .ifPresentOrElse(problems::add, () -> ports.addAll(resolveAll(item, expander, problems)));
        }
        return new Result(ports, problems.stream().distinct().toList());
    }

    /** While no member of a service is healthy, the ports of the first stay open for the connections that it has. */
    private List<LocalhostPort> resolveAll(
            SourcedSetting<Setting.LocalhostAll> item, ExposedPortExpander expander, List<Problem> problems) {
        Peer peer = item.setting().peer();
        PeerMatch match = requireNonNull(peers.get(peer));
        Optional<ResolvedContainer> server = Stream.concat(match.serving().stream(), match.containers().stream())
                .filter(candidate -> pathTo(candidate).isPresent())
                .findFirst();
        if (server.isEmpty()) {
            problems.add(whyUnreachable(peer, match, client.provenance(item)));
            return List.of();
        }
        return expander.expand(item, server.get()).stream()
                .map(port -> resolve(port, problems))
                .toList();
    }

    private LocalhostPort resolve(SourcedSetting<Setting.Localhost> item, List<Problem> problems) {
        Peer peer = item.setting().peer();
        Provenance provenance = client.provenance(item);
        if (peer instanceof Peer.Addresses addresses) {
            IpAddress address = addresses.block().network();
            if (!hasRouteTo(address)) {
                problems.add(
                        provenance.pending(
                                ProblemCode.PEER_UNREACHABLE,
                                "none of its networks leads to " + address,
                                "connect it to a network that is not internal, or give it a route through a gateway container"));
            }
            return new LocalhostPort(item, address, List.of());
        }
        PeerMatch match = requireNonNull(peers.get(peer));
        Optional<IpAddress> target = peer == Peer.Keyword.HOST
                ? client.routableAddress(Family.IPV4).flatMap(EndpointAddress::gateway)
                : match.serving().stream()
                        .flatMap(server -> pathTo(server).stream())
                        .map(PeerPath::address)
                        .findFirst();
        if (target.isEmpty()) {
            problems.add(whyUnreachable(peer, match, provenance));
        }
        List<Opening> openings = match.containers().stream()
                .flatMap(server -> pathTo(server)
                        .flatMap(path -> Opening.along(
                                path, server, List.of(item.setting().port()), provenance))
                        .stream())
                .toList();
        return new LocalhostPort(item, target.orElse(null), openings);
    }

    /** From an internal network, a route through the host leads to the host's own addresses and no further. */
    private boolean hasRouteTo(IpAddress address) {
        boolean isHost = hostAddresses.contains(address);
        List<Network> networks = client.addresses(Family.IPV4).stream()
                .map(EndpointAddress::network)
                .toList();
        boolean byNetwork = networks.stream()
                .anyMatch(network -> !network.internal()
                        || Stream.concat(network.blocks().stream(), network.reach().stream())
                                .anyMatch(block -> block.contains(address))
                        || (isHost && internalNetworksHaveGateway && !network.isNetmoorNetwork()));
        boolean byRoute = client.settings().all(Setting.RouteVia.class).stream()
                .map(SourcedSetting::setting)
                .anyMatch(route ->
                        (route.destination() == null || route.destination().contains(address))
                                && (isHost || route.gateway() != Peer.Keyword.HOST));
        return address.isLoopback() || byNetwork || byRoute;
    }

    private Optional<PeerPath> pathTo(ResolvedContainer server) {
        return PeerPath.between(client, server).stream()
                .filter(path -> path.address().family() == Family.IPV4)
                .findFirst();
    }

    private static Problem whyUnreachable(Peer peer, PeerMatch match, Provenance provenance) {
        String name = Text.printable(peer.toString());
        if (peer == Peer.Keyword.HOST || !match.serving().isEmpty()) {
            return provenance.pending(
                    ProblemCode.PEER_UNREACHABLE,
                    "no IPv4 network leads to " + name,
                    "connect both to one network, or each to a bridge network");
        }
        return match.containers().isEmpty()
                ? provenance.pending(ProblemCode.PEER_ABSENT, Peers.absent(peer), "start it, or correct the name")
                : provenance.pending(
                        ProblemCode.PEER_UNHEALTHY,
                        "no member of " + name + " is healthy",
                        "wait for its health check, or see why that fails");
    }
}
