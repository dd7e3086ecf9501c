package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.cluster.DirectAddress;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.firewall.DockerFallbackPolicy;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.parse.setting.PublishGrammar;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides what Docker's own rules, and netmoor's exceptions to them, do with a connection that is not translated. */
final class DockerIsolation {
    /** From this version on, Docker has no chains that keep one network from another's open ports. */
    private static final int FIRST_WITHOUT_ISOLATION_CHAINS = 29;

    private final TracedHost host;
    private final Topology topology;
    private final Obstacles obstacles;
    private final Family family;
    private final DirectRouting direct;

    DockerIsolation(TracedHost host, Family family) {
        this.host = host;
        this.topology = host.topology();
        this.obstacles = host.obstacles();
        this.family = family;
        this.direct = new DirectRouting(host, family);
    }

    DirectRouting direct() {
        return direct;
    }

    List<Decision> decide(TraceEnd client, TraceEnd server, Traffic traffic) {
        EndpointAddress from = client.endpoint();
        EndpointAddress to = server.endpoint();
        if (from != null && to != null) {
            List<Ports> ports = traffic.asPorts().stream().toList();
            return isolationException(from, to, traffic)
                    .map(opened -> andThen(
                            opened,
                            obstacles.ofException(from, requireNonNull(server.container()), to, ports).stream()))
                    .orElseGet(() -> andThen(between(client, server, traffic), obstacles.ofRouting(from, to).stream()));
        }
        if (from != null && server.isOutside()) {
            return isEnforcedAsInternal(from.network())
                    ? List.of(isInternal(from.network()))
                    : Stream.concat(
                                    obstacles.ofRouting(null, from).map(Decision::of).stream(),
                                    dropOfRepliesFromOutside(from, server).stream())
                            .toList();
        }
        if (to != null && isGatewayOfOtherNode(client, to.network())) {
            return List.of(Decision.ofKernel(
                    true,
                    client + " is another node's gateway in the network "
                            + to.network().name()));
        }
        if (client.isOutside() && to != null && to.network().isRoutedByHost()) {
            return to.network().isNetmoorNetwork()
                    ? List.of(intoNetmoorNetwork(to))
                    : andThen(fromOutside(client, server, traffic), obstacles.ofRouting(null, to).stream());
        }
        return Stream.concat(Stream.ofNullable(from), Stream.ofNullable(to))
                .flatMap(endpoint -> lackOfHost(endpoint).stream())
                .toList();
    }

    private Decision intoNetmoorNetwork(EndpointAddress to) {
        return host.first(DirectAddress.class, new DirectAddress(to.ip())::equals)
                .map(desired -> new Decision(true, desired.provenance(), "lets the VPC route to the container"))
                .orElseGet(() -> Decision.ofNetwork(
                        to.network(),
                        "only published ports lead in"
                                + (to.network().isInVpc() ? ", until the container has allow" : "")));
    }

    private boolean isGatewayOfOtherNode(TraceEnd client, Network network) {
        return client.isOutside()
                && network.span() != null
                && topology.remoteNodes().stream()
                        .flatMap(node -> node.records().blocksOf(network).stream())
                        .anyMatch(block -> Network.gatewayOf(block).equals(client.address()));
    }

    Optional<Decision> lackOfHost(EndpointAddress endpoint) {
        return Optional.of(endpoint.network())
                .filter(network -> modeOf(endpoint) == GatewayModes.Mode.ISOLATED)
                .map(network -> Decision.ofDocker(
                        false, "the network " + network.name() + " is isolated, so the host has no address there"));
    }

    /** Decides for two containers on this endpoint's link, whatever addresses they use. */
    Decision onOneLink(EndpointAddress endpoint, Traffic traffic) {
        Network network = endpoint.network();
        if (network.icc()) {
            return Decision.ofDocker(true, "both are on the network " + network.name());
        }
        if (network.isNetmoorNetwork()) {
            return Decision.ofNetwork(network, "icc is off, and no link opens this port");
        }
        if (isIcmpToRouted(endpoint, traffic) && obstacles.bridgeOf(endpoint).isEmpty()) {
            return letsIcmpIn(network);
        }
        return isolates()
                ? Decision.ofDocker(
                        false, "icc is off on the network " + network.name() + ", and no link opens this port")
                : withoutRules();
    }

    /**
     * Decides for a frame on this endpoint's link that has an address from another subnet. Docker treats the frame as
     * leaving the network, unless netmoor's isolation rules decide in place of Docker's.
     */
    Optional<Decision> obstacleToForeignAddress(EndpointAddress endpoint, Traffic traffic) {
        Network network = endpoint.network();
        boolean dropped = family == Family.IPV4
                && !network.isNetmoorNetwork()
                && isEnforcedAsInternal(network)
                && host.filtersBridged(endpoint)
                && !isIsolatedByNetmoor(network);
        return Optional.of(dropped ? isInternal(network) : onOneLink(endpoint, traffic))
                .filter(decision -> !decision.allows());
    }

    /** Whether the server sees the host's address in place of the client's. */
    boolean masquerades(TraceEnd client, TraceEnd server, Traffic traffic) {
        EndpointAddress from = client.endpoint();
        EndpointAddress to = server.endpoint();
        return from != null
                && to != null
                && !from.network().equals(to.network())
                && isolationException(from, to, traffic).isEmpty()
                && isMasqueraded(from);
    }

    /** Whether Docker translates the source of what leaves this endpoint's network. */
    boolean isMasqueraded(EndpointAddress endpoint) {
        Network network = endpoint.network();
        return !network.isNetmoorNetwork()
                && !network.internal()
                && network.isMasqueradedBy(topology.inventory().docker(), family)
                && !topology.inventory().host().lacks(family, DockerRule.Part.NAT);
    }

    /** Whether Docker keeps all that comes from this network out of that one, also from its open ports. */
    boolean separates(EndpointAddress from, EndpointAddress to) {
        return isolates()
                && !from.network().isNetmoorNetwork()
                && !to.network().isNetmoorNetwork()
                && !from.network().equals(to.network())
                && obstacles.bridgeOf(to).isEmpty()
                && topology.inventory().docker().majorVersion() < FIRST_WITHOUT_ISOLATION_CHAINS
                && modeOf(to) != GatewayModes.Mode.ROUTED;
    }

    boolean isEnforcedAsInternal(Network network) {
        return network.internal() && (network.isNetmoorNetwork() || !network.isRoutedByHost() || isolates());
    }

    static Decision isInternal(Network network) {
        return Decision.ofDocker(false, "the network " + network.name() + " is internal");
    }

    static Decision isolated(Network from, Network to) {
        return Decision.ofDocker(
                false,
                "it isolates the network " + from.name() + " from " + to.name() + ", and no link opens this port");
    }

    private static List<Decision> andThen(Decision first, Stream<Obstacle> found) {
        return Stream.concat(Stream.of(first), found.map(Decision::of)).toList();
    }

    Optional<Decision> isolationException(EndpointAddress from, EndpointAddress to, Traffic traffic) {
        return host.first(
                        IsolationException.class,
                        exception -> exception.from().equals(from.ip())
                                && exception.to().equals(to.ip())
                                && Traffic.of(exception.ports()).contains(traffic))
                .map(desired -> new Decision(true, desired.provenance(), "opens the exposed port " + traffic));
    }

    private Decision between(TraceEnd client, TraceEnd server, Traffic traffic) {
        EndpointAddress source = requireNonNull(client.endpoint());
        EndpointAddress endpoint = requireNonNull(server.endpoint());
        Network from = source.network();
        Network to = endpoint.network();
        if (from.equals(to) && !from.icc() && OtherNodes.isRemote(client)) {
            return new Decision(true, Provenance.ofNetwork(null, to), "icc is off, which the client's node enforces");
        }
        if (from.equals(to)) {
            return !from.icc() && isLinkedByDocker(client, server, traffic)
                    ? Decision.ofDocker(true, "--link opens the exposed port " + traffic)
                    : onOneLink(endpoint, traffic);
        }
        if (from.isNetmoorNetwork() || to.isNetmoorNetwork()) {
            return Decision.ofNetwork(
                    (to.isNetmoorNetwork() ? to : from),
                    "it is isolated from other networks, and no link opens this port");
        }
        if (!from.isRoutedByHost()
                || !to.isRoutedByHost()
                || isEnforcedAsInternal(from)
                || isEnforcedAsInternal(to)
                || separates(source, endpoint)) {
            return isolated(from, to);
        }
        return admission(server, traffic)
                .map(admitted -> direct.dropOfRequest(source, endpoint, traffic)
                        .or(() -> isMasqueraded(source) ? Optional.empty() : direct.dropOfReply(endpoint, source))
                        .orElse(admitted))
                .orElseGet(() -> isolated(from, to));
    }

    /** Replies to an address that nothing has translated are routed straight to the container. */
    private Optional<Decision> dropOfRepliesFromOutside(EndpointAddress client, TraceEnd server) {
        boolean translated = isMasqueraded(client)
                || !client.network().isRoutedByHost()
                || host.first(
                                Masquerade.class,
                                rule -> client.hostDevices().contains(rule.bridge())
                                        && rule.subnet().contains(client.ip()))
                        .isPresent()
                || host.first(SourceNat.class, snat -> snat.address().equals(client.ip()))
                        .isPresent();
        return translated ? Optional.empty() : direct.dropOfRoute(uplinkTo(server), client);
    }

    private List<String> uplinkTo(TraceEnd outside) {
        return topology.inventory().host().deviceTowards(requireNonNull(outside.address())).stream()
                .toList();
    }

    private Decision fromOutside(TraceEnd client, TraceEnd server, Traffic traffic) {
        EndpointAddress endpoint = requireNonNull(server.endpoint());
        if (isEnforcedAsInternal(endpoint.network())) {
            return isInternal(endpoint.network());
        }
        return direct.dropOfRoute(uplinkTo(client), endpoint)
                .or(() -> admission(server, traffic))
                .orElseGet(() -> Decision.ofDocker(
                        false, "it drops what is routed to a container from outside; only published ports lead in"));
    }

    /** Why Docker's filter lets this in from another device, if it does. */
    private Optional<Decision> admission(TraceEnd server, Traffic traffic) {
        EndpointAddress endpoint = requireNonNull(server.endpoint());
        if (isIsolatedByNetmoor(endpoint.network())) {
            return Optional.empty();
        }
        Optional<DockerBridge> bridge = obstacles.bridgeOf(endpoint);
        GatewayModes.Mode mode = modeOf(endpoint);
        String network = "the network " + endpoint.network().name();
        if (!isolates() || bridge.filter(found -> !found.isFiltered()).isPresent()) {
            return Optional.of(withoutRules());
        }
        if (bridge.map(DockerBridge::admitsForeign).orElse(mode == GatewayModes.Mode.NAT_UNPROTECTED)) {
            return Optional.of(Decision.ofDocker(true, network + " is unprotected"));
        }
        if (isIcmpToRouted(endpoint, traffic)) {
            return Optional.of(letsIcmpIn(endpoint.network()));
        }
        return Optional.of(Decision.ofDocker(
                        true, "it publishes the port " + traffic + ", and allows direct routing to it"))
                .filter(published -> publishes(requireNonNull(server.container()), endpoint, traffic));
    }

    /** netmoor's isolation rules, which can replace Docker's, make no exception for any gateway mode. */
    private boolean isIsolatedByNetmoor(Network network) {
        return host.first(
                        IsolationRule.class, rule -> rule.bridge().equals(network.bridge()) && rule.family() == family)
                .isPresent();
    }

    private boolean isIcmpToRouted(EndpointAddress endpoint, Traffic traffic) {
        return modeOf(endpoint) == GatewayModes.Mode.ROUTED && traffic.equals(Traffic.ICMP.in(family));
    }

    private static Decision letsIcmpIn(Network network) {
        return Decision.ofDocker(true, "the network " + network.name() + " is routed, which lets ICMP in");
    }

    /** A routed network has no port of the host for a {@code -p}, so Docker lists none. */
    private boolean publishes(ResolvedContainer server, EndpointAddress endpoint, Traffic traffic) {
        Container docker = server.docker();
        Stream<Ports> opened = modeOf(endpoint) == GatewayModes.Mode.ROUTED
                ? docker.requestedPorts().stream()
                        .map(PublishGrammar::asDockerReads)
                        .filter(item ->
                                item.hostAddress() == null || item.hostAddress().family() == family)
                        .map(Setting.Publish::containerPorts)
                : docker.dockerPorts().stream()
                        .filter(port -> port.binding().address().family() == family)
                        .map(port -> new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())));
        return server.dnatTarget(family).filter(endpoint::equals).isPresent()
                && opened.anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private boolean isLinkedByDocker(TraceEnd client, TraceEnd server, Traffic traffic) {
        Container target = requireNonNull(server.container()).docker();
        return family == Family.IPV4
                && requireNonNull(client.endpoint()).network().name().equals(Network.DEFAULT)
                && requireNonNull(client.container()).docker().dockerLinks().containsValue(target.name())
                && target.exposed().stream().anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private GatewayModes.Mode modeOf(EndpointAddress endpoint) {
        return endpoint.network().gatewayModes().in(family, topology.inventory().docker());
    }

    private boolean isolates() {
        Inventory inventory = topology.inventory();
        return !inventory.host().lacks(family, DockerRule.Part.ISOLATION)
                || DockerFallbackPolicy.replaces(inventory, family, DockerRule.Part.ISOLATION);
    }

    private Decision withoutRules() {
        return Decision.ofDocker(true, "it has no " + family + " rules on this host, so it isolates nothing");
    }
}
