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
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.firewall.DockerFallbackPolicy;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.parse.setting.PublishGrammar;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What Docker's own rules, and our passages through them, make of a connection that is not forwarded to a port. */
final class DockerIsolation {
    /** From this version on, Docker drops what is routed straight to a container, published or not. */
    private static final int FIRST_TO_DROP_DIRECT_ROUTING = 28;

    /** From this version on, Docker has no chains that keep one network from another's open ports. */
    private static final int FIRST_WITHOUT_ISOLATION_CHAINS = 29;

    private final TracedHost host;
    private final Topology topology;
    private final Obstacles obstacles;
    private final Family family;

    DockerIsolation(TracedHost host, Family family) {
        this.host = host;
        this.topology = host.roster();
        this.obstacles = host.obstacles();
        this.family = family;
    }

    List<TraceResult.Reason> judge(TraceEnd client, TraceEnd server, Traffic traffic) {
        Topology.EndpointAddress from = client.seat();
        Topology.EndpointAddress to = server.seat();
        if (from != null && to != null) {
            List<Ports> ports = traffic.asPorts().stream().toList();
            return passage(from, to, traffic)
                    .map(opened -> andThen(
                            opened, obstacles.ofPassage(from, requireNonNull(server.member()), to, ports).stream()))
                    .orElseGet(() -> andThen(between(client, server, traffic), obstacles.ofRouting(from, to).stream()));
        }
        if (from != null && server.isOutside()) {
            return isSealed(from.network())
                    ? List.of(isInternal(from.network()))
                    : Stream.concat(
                                    obstacles.ofRouting(null, from).map(Obstacle::reason).stream(),
                                    dropOfRepliesFromOutside(from, server).stream())
                            .toList();
        }
        if (client.isOutside() && to != null && to.network().isRoutedByHost()) {
            return to.network().isNetmoorNetwork()
                    ? List.of(new TraceResult.Reason(false, null, to.network().place(), "only published ports lead in"))
                    : andThen(fromOutside(client, server, traffic), obstacles.ofRouting(null, to).stream());
        }
        return Stream.concat(Stream.ofNullable(from), Stream.ofNullable(to))
                .flatMap(seat -> lackOfHost(seat).stream())
                .toList();
    }

    Optional<TraceResult.Reason> lackOfHost(Topology.EndpointAddress seat) {
        return Optional.of(seat.network())
                .filter(network -> modeOf(seat) == GatewayModes.Mode.ISOLATED)
                .map(network -> TraceResult.Reason.ofDocker(
                        false, "the network " + network.name() + " is isolated, so the host has no address there"));
    }

    /** For two on this seat's link, whatever addresses they use. */
    TraceResult.Reason onOneLink(Topology.EndpointAddress seat, Traffic traffic) {
        Network network = seat.network();
        if (network.icc()) {
            return TraceResult.Reason.ofDocker(true, "both are on the network " + network.name());
        }
        if (network.isNetmoorNetwork()) {
            return new TraceResult.Reason(false, null, network.place(), "icc is off, and no link opens this port");
        }
        if (isIcmpToRouted(seat, traffic) && obstacles.bridgeOf(seat).isEmpty()) {
            return letsIcmpIn(network);
        }
        return isolates()
                ? TraceResult.Reason.ofDocker(
                        false, "icc is off on the network " + network.name() + ", and no link opens this port")
                : withoutRules();
    }

    /** For a frame on this seat's link that has an address from beyond it. Docker takes that for one that leaves,
     * unless netmoor's fences decide in its place. */
    Optional<TraceResult.Reason> obstacleToForeignAddress(Topology.EndpointAddress seat, Traffic traffic) {
        Network network = seat.network();
        boolean dropped = family == Family.IPV4
                && !network.isNetmoorNetwork()
                && isSealed(network)
                && host.filtersBridged(seat)
                && host.first(
                                IsolationRule.class,
                                fence -> fence.bridge().equals(network.bridge()) && fence.family() == family)
                        .isEmpty();
        return Optional.of(dropped ? isInternal(network) : onOneLink(seat, traffic))
                .filter(reason -> !reason.allows());
    }

    /** Whether the server sees the host's address in place of the client's. */
    boolean masquerades(TraceEnd client, TraceEnd server, Traffic traffic) {
        Topology.EndpointAddress from = client.seat();
        Topology.EndpointAddress to = server.seat();
        return from != null
                && to != null
                && !from.network().equals(to.network())
                && passage(from, to, traffic).isEmpty()
                && isMasqueraded(from);
    }

    /** Whether Docker translates the source of what leaves this seat's network. */
    boolean isMasqueraded(Topology.EndpointAddress seat) {
        Network network = seat.network();
        return !network.isNetmoorNetwork()
                && !network.internal()
                && network.isMasqueradedBy(topology.inventory().docker(), family)
                && !topology.inventory().host().lacks(family, DockerRule.Part.NAT);
    }

    /** Whether Docker keeps all that comes from this network out of that one, also from its open ports. */
    boolean separates(Topology.EndpointAddress from, Topology.EndpointAddress to) {
        return isolates()
                && !from.network().isNetmoorNetwork()
                && !to.network().isNetmoorNetwork()
                && !from.network().equals(to.network())
                && obstacles.bridgeOf(to).isEmpty()
                && topology.inventory().docker().majorVersion() < FIRST_WITHOUT_ISOLATION_CHAINS
                && modeOf(to) != GatewayModes.Mode.ROUTED;
    }

    /** Of all that a container sends, netmoor can tell only a TCP request from a reply to a published port. */
    Optional<TraceResult.Reason> dropOfDirectRequest(
            Topology.EndpointAddress from, Topology.EndpointAddress to, Traffic traffic) {
        return traffic.firstProtocol() == Protocol.TCP.number()
                ? dropOfDirectRoute(topology.devicesTo(from), to)
                : dropOfDirectReply(from, to);
    }

    /** In iptables, netmoor lets the replies of a container that publishes a port past that rule. */
    Optional<TraceResult.Reason> dropOfDirectReply(Topology.EndpointAddress from, Topology.EndpointAddress to) {
        List<String> devices = topology.devicesTo(from);
        boolean marked = obstacles.bridgeOf(to).isEmpty()
                && devices.stream()
                        .anyMatch(device -> host.first(Hairpin.class, new Hairpin(device, from.address())::equals)
                                .isPresent());
        return marked ? Optional.empty() : dropOfDirectRoute(devices, to);
    }

    /** Docker's rule against direct routing comes before its filter, and drops replies too. */
    private Optional<TraceResult.Reason> dropOfDirectRoute(List<String> devices, Topology.EndpointAddress to) {
        Network network = to.network();
        boolean drops = obstacles
                .bridgeOf(to)
                .map(bridge -> bridge.dropsDirectFrom(devices))
                .orElseGet(() -> !network.isNetmoorNetwork()
                        && !network.internal()
                        && topology.inventory().docker().majorVersion() >= FIRST_TO_DROP_DIRECT_ROUTING
                        && !topology.inventory().host().lacks(family, DockerRule.Part.ISOLATION)
                        && !topology.inventory()
                                .host()
                                .dockerRules()
                                .contains(new DockerRule(family, DockerRule.Part.OPEN_TO_DIRECT_ROUTING))
                        && modeOf(to) == GatewayModes.Mode.NAT
                        && devices.stream()
                                .noneMatch(device -> device.equals(network.bridge())
                                        || network.gatewayModes()
                                                .trustedDevices()
                                                .contains(device)));
        return drops
                ? Optional.of(TraceResult.Reason.ofDocker(
                        false,
                        "it drops what is routed straight to a container on the network " + network.name()
                                + ", replies included; only published ports lead in"))
                : Optional.empty();
    }

    boolean isSealed(Network network) {
        return network.internal() && (network.isNetmoorNetwork() || !network.isRoutedByHost() || isolates());
    }

    static TraceResult.Reason isInternal(Network network) {
        return TraceResult.Reason.ofDocker(false, "the network " + network.name() + " is internal");
    }

    static TraceResult.Reason isolated(Network from, Network to) {
        return TraceResult.Reason.ofDocker(
                false,
                "it isolates the network " + from.name() + " from " + to.name() + ", and no link opens this port");
    }

    private static List<TraceResult.Reason> andThen(TraceResult.Reason first, Stream<Obstacle> found) {
        return Stream.concat(Stream.of(first), found.map(Obstacle::reason)).toList();
    }

    Optional<TraceResult.Reason> passage(Topology.EndpointAddress from, Topology.EndpointAddress to, Traffic traffic) {
        return host.first(
                        IsolationException.class,
                        passage -> passage.from().equals(from.address())
                                && passage.to().equals(to.address())
                                && Traffic.of(passage.ports()).contains(traffic))
                .map(wanted -> TraceResult.Reason.of(true, wanted.provenance(), "opens the exposed port " + traffic));
    }

    private TraceResult.Reason between(TraceEnd client, TraceEnd server, Traffic traffic) {
        Topology.EndpointAddress source = requireNonNull(client.seat());
        Topology.EndpointAddress seat = requireNonNull(server.seat());
        Network from = source.network();
        Network to = seat.network();
        if (from.equals(to)) {
            return !from.icc() && isLinkedByDocker(client, server, traffic)
                    ? TraceResult.Reason.ofDocker(true, "--link opens the exposed port " + traffic)
                    : onOneLink(seat, traffic);
        }
        if (from.isNetmoorNetwork() || to.isNetmoorNetwork()) {
            return new TraceResult.Reason(
                    false,
                    null,
                    (to.isNetmoorNetwork() ? to : from).place(),
                    "it is isolated from other networks, and no link opens this port");
        }
        if (!from.isRoutedByHost()
                || !to.isRoutedByHost()
                || isSealed(from)
                || isSealed(to)
                || separates(source, seat)) {
            return isolated(from, to);
        }
        return admission(server, traffic)
                .map(admitted -> dropOfDirectRequest(source, seat, traffic)
                        .or(() -> isMasqueraded(source) ? Optional.empty() : dropOfDirectReply(seat, source))
                        .orElse(admitted))
                .orElseGet(() -> isolated(from, to));
    }

    /** Replies to an address that nothing has translated are routed straight to the container. */
    private Optional<TraceResult.Reason> dropOfRepliesFromOutside(Topology.EndpointAddress client, TraceEnd server) {
        boolean translated = isMasqueraded(client)
                || !client.network().isRoutedByHost()
                || host.first(SourceNat.class, snat -> snat.address().equals(client.address()))
                        .isPresent();
        return translated ? Optional.empty() : dropOfDirectRoute(uplinkTo(server), client);
    }

    private List<String> uplinkTo(TraceEnd outside) {
        return topology.inventory().host().deviceTowards(requireNonNull(outside.address())).stream()
                .toList();
    }

    private TraceResult.Reason fromOutside(TraceEnd client, TraceEnd server, Traffic traffic) {
        Topology.EndpointAddress seat = requireNonNull(server.seat());
        if (isSealed(seat.network())) {
            return isInternal(seat.network());
        }
        return dropOfDirectRoute(uplinkTo(client), seat)
                .or(() -> admission(server, traffic))
                .orElseGet(() -> TraceResult.Reason.ofDocker(
                        false, "it drops what is routed to a container from outside; only published ports lead in"));
    }

    /** Why Docker's filter lets this in from another device, if it does. */
    private Optional<TraceResult.Reason> admission(TraceEnd server, Traffic traffic) {
        Topology.EndpointAddress seat = requireNonNull(server.seat());
        Optional<DockerBridge> bridge = obstacles.bridgeOf(seat);
        GatewayModes.Mode mode = modeOf(seat);
        String network = "the network " + seat.network().name();
        if (!isolates() || bridge.filter(found -> !found.isFiltered()).isPresent()) {
            return Optional.of(withoutRules());
        }
        if (bridge.map(DockerBridge::admitsForeign).orElse(mode == GatewayModes.Mode.NAT_UNPROTECTED)) {
            return Optional.of(TraceResult.Reason.ofDocker(true, network + " is unprotected"));
        }
        if (isIcmpToRouted(seat, traffic)) {
            return Optional.of(letsIcmpIn(seat.network()));
        }
        return Optional.of(TraceResult.Reason.ofDocker(
                        true, "it publishes the port " + traffic + ", and allows direct routing to it"))
                .filter(published -> publishes(requireNonNull(server.member()), seat, traffic));
    }

    private boolean isIcmpToRouted(Topology.EndpointAddress seat, Traffic traffic) {
        return modeOf(seat) == GatewayModes.Mode.ROUTED && traffic.equals(Traffic.ICMP.in(family));
    }

    private static TraceResult.Reason letsIcmpIn(Network network) {
        return TraceResult.Reason.ofDocker(true, "the network " + network.name() + " is routed, which lets ICMP in");
    }

    /** A routed network has no port of the host for a {@code -p}, so Docker lists none. */
    private boolean publishes(ResolvedContainer server, Topology.EndpointAddress seat, Traffic traffic) {
        Container container = server.container();
        Stream<Ports> opened = modeOf(seat) == GatewayModes.Mode.ROUTED
                ? container.requestedPorts().stream()
                        .map(PublishGrammar::asDockerReads)
                        .filter(item ->
                                item.hostAddress() == null || item.hostAddress().family() == family)
                        .map(Setting.Publish::containerPorts)
                : container.dockerPorts().stream()
                        .filter(port -> port.binding().address().family() == family)
                        .map(port -> new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())));
        return topology.dnatTarget(server, family).filter(seat::equals).isPresent()
                && opened.anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private boolean isLinkedByDocker(TraceEnd client, TraceEnd server, Traffic traffic) {
        Container target = requireNonNull(server.member()).container();
        return family == Family.IPV4
                && requireNonNull(client.seat()).network().name().equals(Network.DEFAULT)
                && requireNonNull(client.member()).container().dockerLinks().containsValue(target.name())
                && target.exposed().stream().anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private GatewayModes.Mode modeOf(Topology.EndpointAddress seat) {
        return seat.network().gatewayModes().in(family, topology.inventory().docker());
    }

    private boolean isolates() {
        Inventory inventory = topology.inventory();
        return !inventory.host().lacks(family, DockerRule.Part.ISOLATION)
                || DockerFallbackPolicy.standsIn(inventory, family, DockerRule.Part.ISOLATION);
    }

    private TraceResult.Reason withoutRules() {
        return TraceResult.Reason.ofDocker(true, "it has no " + family + " rules on this host, so it isolates nothing");
    }
}
