package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.DockerBridge;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.GatewayModes;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.Hairpin;
import dev.netmoor.model.resource.Passage;
import dev.netmoor.model.resource.SourceNat;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.parse.PublishGrammar;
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
    private final Roster roster;
    private final Obstacles obstacles;
    private final Family family;

    DockerIsolation(TracedHost host, Family family) {
        this.host = host;
        this.roster = host.roster();
        this.obstacles = host.obstacles();
        this.family = family;
    }

    List<Verdict.Reason> judge(Party client, Party server, Traffic traffic) {
        Roster.Seat from = client.seat();
        Roster.Seat to = server.seat();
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
        if (client.isOutside() && to != null && to.network().passesHost()) {
            return to.network().isOwn()
                    ? List.of(new Verdict.Reason(false, null, to.network().place(), "only published ports lead in"))
                    : andThen(fromOutside(client, server, traffic), obstacles.ofRouting(null, to).stream());
        }
        return Stream.concat(Stream.ofNullable(from), Stream.ofNullable(to))
                .flatMap(seat -> lackOfHost(seat).stream())
                .toList();
    }

    Optional<Verdict.Reason> lackOfHost(Roster.Seat seat) {
        return Optional.of(seat.network())
                .filter(network -> modeOf(seat) == GatewayModes.Mode.ISOLATED)
                .map(network -> Verdict.Reason.ofDocker(
                        false, "the network " + network.name() + " is isolated, so the host has no address there"));
    }

    /** For two on this seat's link, whatever addresses they use. */
    Verdict.Reason onOneLink(Roster.Seat seat, Traffic traffic) {
        Network network = seat.network();
        if (network.icc()) {
            return Verdict.Reason.ofDocker(true, "both are on the network " + network.name());
        }
        if (network.isOwn()) {
            return new Verdict.Reason(false, null, network.place(), "icc is off, and no link opens this port");
        }
        if (isIcmpToRouted(seat, traffic) && obstacles.bridgeOf(seat).isEmpty()) {
            return letsIcmpIn(network);
        }
        return isolates()
                ? Verdict.Reason.ofDocker(
                        false, "icc is off on the network " + network.name() + ", and no link opens this port")
                : withoutRules();
    }

    /** For a frame on this seat's link that has an address from beyond it. Docker takes that for one that leaves,
     * unless netmoor's fences decide in its place. */
    Optional<Verdict.Reason> obstacleToForeignAddress(Roster.Seat seat, Traffic traffic) {
        Network network = seat.network();
        boolean dropped = family == Family.IPV4
                && !network.isOwn()
                && isSealed(network)
                && host.filtersBridged(seat)
                && host.first(Fence.class, fence -> fence.bridge().equals(network.bridge()) && fence.family() == family)
                        .isEmpty();
        return Optional.of(dropped ? isInternal(network) : onOneLink(seat, traffic))
                .filter(reason -> !reason.allows());
    }

    /** Whether the server sees the host's address in place of the client's. */
    boolean masquerades(Party client, Party server, Traffic traffic) {
        Roster.Seat from = client.seat();
        Roster.Seat to = server.seat();
        return from != null
                && to != null
                && !from.network().equals(to.network())
                && passage(from, to, traffic).isEmpty()
                && isMasqueraded(from);
    }

    /** Whether Docker translates the source of what leaves this seat's network. */
    boolean isMasqueraded(Roster.Seat seat) {
        Network network = seat.network();
        return !network.isOwn()
                && !network.internal()
                && network.isMasqueradedBy(roster.inventory().engine(), family)
                && !roster.inventory().host().lacks(family, DockerRule.Part.NAT);
    }

    /** Whether Docker keeps all that comes from this network out of that one, also from its open ports. */
    boolean separates(Roster.Seat from, Roster.Seat to) {
        return isolates()
                && !from.network().isOwn()
                && !to.network().isOwn()
                && !from.network().equals(to.network())
                && obstacles.bridgeOf(to).isEmpty()
                && roster.inventory().engine().majorVersion() < FIRST_WITHOUT_ISOLATION_CHAINS
                && modeOf(to) != GatewayModes.Mode.ROUTED;
    }

    /** Of all that a container sends, netmoor can tell only a TCP request from a reply to a published port. */
    Optional<Verdict.Reason> dropOfDirectRequest(Roster.Seat from, Roster.Seat to, Traffic traffic) {
        return traffic.firstProtocol() == Protocol.TCP.number()
                ? dropOfDirectRoute(roster.devicesTo(from), to)
                : dropOfDirectReply(from, to);
    }

    /** In iptables, netmoor lets the replies of a container that publishes a port past that rule. */
    Optional<Verdict.Reason> dropOfDirectReply(Roster.Seat from, Roster.Seat to) {
        List<String> devices = roster.devicesTo(from);
        boolean marked = obstacles.bridgeOf(to).isEmpty()
                && devices.stream()
                        .anyMatch(device -> host.first(Hairpin.class, new Hairpin(device, from.address())::equals)
                                .isPresent());
        return marked ? Optional.empty() : dropOfDirectRoute(devices, to);
    }

    /** Docker's rule against direct routing comes before its filter, and drops replies too. */
    private Optional<Verdict.Reason> dropOfDirectRoute(List<String> devices, Roster.Seat to) {
        Network network = to.network();
        boolean drops = obstacles
                .bridgeOf(to)
                .map(bridge -> bridge.dropsDirectFrom(devices))
                .orElseGet(() -> !network.isOwn()
                        && !network.internal()
                        && roster.inventory().engine().majorVersion() >= FIRST_TO_DROP_DIRECT_ROUTING
                        && !roster.inventory().host().lacks(family, DockerRule.Part.ISOLATION)
                        && !roster.inventory()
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
                ? Optional.of(Verdict.Reason.ofDocker(
                        false,
                        "it drops what is routed straight to a container on the network " + network.name()
                                + ", replies included; only published ports lead in"))
                : Optional.empty();
    }

    boolean isSealed(Network network) {
        return network.internal() && (network.isOwn() || !network.passesHost() || isolates());
    }

    static Verdict.Reason isInternal(Network network) {
        return Verdict.Reason.ofDocker(false, "the network " + network.name() + " is internal");
    }

    static Verdict.Reason isolated(Network from, Network to) {
        return Verdict.Reason.ofDocker(
                false,
                "it isolates the network " + from.name() + " from " + to.name() + ", and no link opens this port");
    }

    private static List<Verdict.Reason> andThen(Verdict.Reason first, Stream<Obstacle> found) {
        return Stream.concat(Stream.of(first), found.map(Obstacle::reason)).toList();
    }

    Optional<Verdict.Reason> passage(Roster.Seat from, Roster.Seat to, Traffic traffic) {
        return host.first(
                        Passage.class,
                        passage -> passage.from().equals(from.address())
                                && passage.to().equals(to.address())
                                && Traffic.of(passage.ports()).contains(traffic))
                .map(wanted -> Verdict.Reason.of(true, wanted.cause(), "opens the exposed port " + traffic));
    }

    private Verdict.Reason between(Party client, Party server, Traffic traffic) {
        Roster.Seat source = requireNonNull(client.seat());
        Roster.Seat seat = requireNonNull(server.seat());
        Network from = source.network();
        Network to = seat.network();
        if (from.equals(to)) {
            return !from.icc() && isLinkedByDocker(client, server, traffic)
                    ? Verdict.Reason.ofDocker(true, "--link opens the exposed port " + traffic)
                    : onOneLink(seat, traffic);
        }
        if (from.isOwn() || to.isOwn()) {
            return new Verdict.Reason(
                    false,
                    null,
                    (to.isOwn() ? to : from).place(),
                    "it is isolated from other networks, and no link opens this port");
        }
        if (!from.passesHost() || !to.passesHost() || isSealed(from) || isSealed(to) || separates(source, seat)) {
            return isolated(from, to);
        }
        return admission(server, traffic)
                .map(admitted -> dropOfDirectRequest(source, seat, traffic)
                        .or(() -> isMasqueraded(source) ? Optional.empty() : dropOfDirectReply(seat, source))
                        .orElse(admitted))
                .orElseGet(() -> isolated(from, to));
    }

    /** Replies to an address that nothing has translated are routed straight to the container. */
    private Optional<Verdict.Reason> dropOfRepliesFromOutside(Roster.Seat client, Party server) {
        boolean translated = isMasqueraded(client)
                || !client.network().passesHost()
                || host.first(SourceNat.class, snat -> snat.address().equals(client.address()))
                        .isPresent();
        return translated ? Optional.empty() : dropOfDirectRoute(uplinkTo(server), client);
    }

    private List<String> uplinkTo(Party outside) {
        return roster.inventory().host().deviceTowards(requireNonNull(outside.address())).stream()
                .toList();
    }

    private Verdict.Reason fromOutside(Party client, Party server, Traffic traffic) {
        Roster.Seat seat = requireNonNull(server.seat());
        if (isSealed(seat.network())) {
            return isInternal(seat.network());
        }
        return dropOfDirectRoute(uplinkTo(client), seat)
                .or(() -> admission(server, traffic))
                .orElseGet(() -> Verdict.Reason.ofDocker(
                        false, "it drops what is routed to a container from outside; only published ports lead in"));
    }

    /** Why Docker's filter lets this in from another device, if it does. */
    private Optional<Verdict.Reason> admission(Party server, Traffic traffic) {
        Roster.Seat seat = requireNonNull(server.seat());
        Optional<DockerBridge> bridge = obstacles.bridgeOf(seat);
        GatewayModes.Mode mode = modeOf(seat);
        String network = "the network " + seat.network().name();
        if (!isolates() || bridge.filter(found -> !found.isFiltered()).isPresent()) {
            return Optional.of(withoutRules());
        }
        if (bridge.map(DockerBridge::admitsForeign).orElse(mode == GatewayModes.Mode.NAT_UNPROTECTED)) {
            return Optional.of(Verdict.Reason.ofDocker(true, network + " is unprotected"));
        }
        if (isIcmpToRouted(seat, traffic)) {
            return Optional.of(letsIcmpIn(seat.network()));
        }
        return Optional.of(Verdict.Reason.ofDocker(
                        true, "it publishes the port " + traffic + ", and allows direct routing to it"))
                .filter(published -> publishes(requireNonNull(server.member()), seat, traffic));
    }

    private boolean isIcmpToRouted(Roster.Seat seat, Traffic traffic) {
        return modeOf(seat) == GatewayModes.Mode.ROUTED && traffic.equals(Traffic.ICMP.in(family));
    }

    private static Verdict.Reason letsIcmpIn(Network network) {
        return Verdict.Reason.ofDocker(true, "the network " + network.name() + " is routed, which lets ICMP in");
    }

    /** A routed network has no port of the host for a {@code -p}, so Docker lists none. */
    private boolean publishes(Member server, Roster.Seat seat, Traffic traffic) {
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
        return roster.frontSeat(server, family).filter(seat::equals).isPresent()
                && opened.anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private boolean isLinkedByDocker(Party client, Party server, Traffic traffic) {
        Container target = requireNonNull(server.member()).container();
        return family == Family.IPV4
                && requireNonNull(client.seat()).network().name().equals(Network.DEFAULT)
                && requireNonNull(client.member()).container().dockerLinks().containsValue(target.name())
                && target.exposed().stream().anyMatch(ports -> Traffic.of(ports).contains(traffic));
    }

    private GatewayModes.Mode modeOf(Roster.Seat seat) {
        return seat.network().gatewayModes().in(family, roster.inventory().engine());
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
