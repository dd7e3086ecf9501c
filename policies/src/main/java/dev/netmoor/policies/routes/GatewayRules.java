package dev.netmoor.policies.routes;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.model.resource.routes.NextHop;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.links.IsolationExceptionPolicy;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The host's part in a container's {@code routes}: it closes every other way, and opens the way to the gateway. */
final class GatewayRules {
    private final Topology topology;
    private final PolicyOutput output;
    private final RoutedRanges diversions;
    private final Obstacles obstacles;

    GatewayRules(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
        this.diversions = new RoutedRanges(topology, output);
        this.obstacles = new Obstacles(topology);
    }

    void wish(ResolvedContainer member, List<ResolvedRoute> routes) {
        List<RoutedRanges.Part> parts = diversions.of(member, routes);
        diversions.drops(member, parts).forEach(drop -> output.add(Scope.HOST, drop));
        for (RoutedRanges.Part part : parts) {
            Provenance cause = member.cause(part.route().item());
            reportWhatTheHostCannotSee(member, part.route(), cause);
            // A dead end is meant to keep its clients out.
            if (part.route().exit() == ResolvedRoute.Exit.NEIGHBOR) {
                topology.routableAddresses(member).stream()
                        .filter(seat ->
                                seat.address().family() == part.addresses().family())
                        .forEach(seat ->
                                output.add(Scope.HOST, new InboundMasquerade(seat.address(), part.addresses()), cause));
                reportUnanswerableClients(member, part.addresses().family(), cause);
                part.route().usableGateway().ifPresent(gateway -> open(member, gateway, part.addresses(), cause));
            }
        }
    }

    private void reportWhatTheHostCannotSee(ResolvedContainer member, ResolvedRoute route, Provenance cause) {
        if (topology.lacksPorts(member)) {
            output.report(cause.pending(
                    ProblemCode.VETH_NOT_FOUND,
                    "netmoor finds no veth of it, so the host does not hold it to its routes",
                    "if that lasts, restart the container"));
        }
        if (route.destination().length() == 0) {
            topology.addresses(member, route.destination().family()).stream()
                    .map(Topology.EndpointAddress::network)
                    .filter(network -> !network.isRoutedByHost())
                    .forEach(network -> output.report(cause.notice(
                            ProblemCode.TRAFFIC_UNFILTERED,
                            "its traffic on the network " + network.name()
                                    + " does not pass the host, so there only its own routes keep it from another way out",
                            "give it no NET_ADMIN, or use a bridge network")));
        }
    }

    /** On a routed network the host has only a link-local IPv6 address, which the kernel does not masquerade with. */
    private void reportUnanswerableClients(ResolvedContainer member, Family family, Provenance cause) {
        boolean publishes = Stream.of(Key.PUBLISH, Key.SERVICE, Key.FLOATING_IP).anyMatch(member.keys()::contains);
        topology.dnatTarget(member, family)
                .filter(seat ->
                        publishes && family == Family.IPV6 && seat.network().is(DriverConfig.Type.ROUTED))
                .ifPresent(seat -> output.report(cause.error(
                        ProblemCode.FORWARD_BLOCKED,
                        "its ports are published on the routed network "
                                + seat.network().name() + ", where IPv6 clients that this route covers get no reply",
                        "use a bridge network instead, or route those clients via host")));
    }

    private void open(
            ResolvedContainer member, ResolvedRoute.Gateway gateway, AddressRange destinations, Provenance cause) {
        Optional<Mac> mac = macOf(gateway, member);
        for (BridgePort port : topology.ports(member)) {
            output.add(Scope.HOST, new NextHop(port.name(), mac.orElse(null), destinations), cause);
        }
        List<Topology.EndpointAddress> seats = topology.addresses(member, destinations.family());
        if (gateway.address().isLinkLocal()
                && !seats.isEmpty()
                && seats.stream().allMatch(seat -> isolates(seat.network(), destinations.family()))) {
            output.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "its networks are isolated, and netmoor cannot open the way to the link-local gateway "
                            + gateway.address(),
                    "name the gateway's container, or its address in the network's subnet"));
        }
        for (Topology.EndpointAddress seat : seats) {
            if (seat.network().subnetOf(gateway.address()).isPresent()
                    && isolates(seat.network(), destinations.family())) {
                mac.ifPresent(known ->
                        output.add(Scope.HOST, new GatewayException(seat.address(), known, destinations), cause));
                reachGatewayContainer(member, gateway, cause);
                if (mac.isEmpty() && gateway.container() == null) {
                    output.report(cause.pending(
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
                && (!network.icc() || (network.internal() && !network.isNetmoorNetwork() && family == Family.IPV4));
    }

    private void reachGatewayContainer(ResolvedContainer member, ResolvedRoute.Gateway gateway, Provenance cause) {
        ResolvedContainer container = gateway.container();
        PeerPath way = gateway.way();
        if (container == null || way == null) {
            return;
        }
        Topology.EndpointAddress from = requireNonNull(way.from());
        Topology.EndpointAddress to = requireNonNull(way.to());
        for (Obstacle obstacle : obstacles.ofPassage(from, container, to, List.of())) {
            output.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it cannot reach " + container.name() + ": " + obstacle.cause(),
                    obstacle.cure()));
        }
        IsolationExceptionPolicy.wishNeighbors(output, member, from, topology.networkOwner(container), to, cause);
    }

    private static Optional<Mac> macOf(ResolvedRoute.Gateway gateway, ResolvedContainer member) {
        return member.settings().all(Setting.FixedNeighbor.class).stream()
                .map(SourcedSetting::setting)
                .filter(neighbor -> neighbor.address().equals(gateway.address()))
                .map(Setting.FixedNeighbor::mac)
                .findFirst()
                .or(() -> Optional.ofNullable(gateway.way())
                        .map(PeerPath::to)
                        .map(seat -> seat.endpoint().mac()));
    }
}
