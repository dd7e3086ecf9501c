package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows one connection and its replies through a host. It knows nothing of other firewalls, or of who listens. */
final class ConnectionTracer {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    private final TracedHost host;
    private final Topology topology;
    private final DnatLookup entrances;
    private final ConnectionQuery question;
    private final Family family;
    private final TraceEnds parties;
    private final DockerIsolation isolation;
    private final ReplyTracer replies;
    private final RouteEnforcement enforcement;
    private final List<TraceResult.Reason> reasons = new ArrayList<>();

    /** The gateway containers that it has passed, each of which becomes the client in turn. */
    private final Set<ResolvedContainer> gateways = new HashSet<>();

    private @Nullable TraceEnd firstClient;

    ConnectionTracer(TracedHost host, ConnectionQuery question) {
        this.host = host;
        this.topology = host.roster();
        this.entrances = host.entrances();
        this.question = question;
        this.family = question.chosenFamily();
        this.parties = new TraceEnds(topology, host.resources(), family);
        this.isolation = new DockerIsolation(host, family);
        this.replies = new ReplyTracer(host);
        this.enforcement = new RouteEnforcement(host);
    }

    TraceResult verdict() {
        TraceEnd client = parties.find(question.from(), null);
        TraceEnd dialled = client.isOutside() && family == Family.IPV6
                ? findFromOutside()
                : parties.find(question.to(), client.member());
        Traffic traffic = question.traffic().in(family);
        IpAddress address = dialled.address();
        if (family == Family.IPV6 && address != null && address.isLinkLocal()) {
            return new LinkLocalTracer(host, client, address, traffic).verdict();
        }
        if (client.member() != null) {
            return fromContainer(client, dialled, traffic);
        }
        Optional<ResolvedContainer> tunnelEnd = Optional.ofNullable(client.address())
                .filter(source -> client.isOutside() && dialled.member() != null)
                .flatMap(source -> topology.localContainers().stream()
                        .filter(member -> member.container().networkMode() == Container.NetworkMode.OWN)
                        .filter(member -> host.routesOf(member).hasBehindTunnel(source))
                        .findFirst());
        return tunnelEnd.isPresent()
                ? fromBehind(tunnelEnd.get(), client, dialled, traffic)
                : onHost(client, dialled, traffic);
    }

    private TraceResult fromContainer(TraceEnd asker, TraceEnd dialled, Traffic traffic) {
        ResolvedContainer member = requireNonNull(asker.member());
        ContainerRoutes routes = host.routesOf(member);
        IpAddress address = Optional.ofNullable(dialled.address())
                .or(() -> topology.gateway(requireNonNull(asker.seat())))
                .orElse(null);
        if (address == null || member.isRemote()) {
            return onHost(parties.facing(asker, address), dialled, traffic);
        }
        Optional<DesiredResource> redirect = routes.redirectOf(address, traffic);
        if (redirect.isPresent()
                && redirect.get().resource() instanceof Redirect to
                && !to.target().isLoopback()) {
            reasons.add(TraceResult.Reason.of(
                    true, redirect.get().provenance(), "leads " + to.from() + " to " + to.target()));
            return fromContainer(asker, parties.at(to.target()), traffic.toPort(to.targetPort()));
        }
        if (address.isLoopback() || routes.has(address)) {
            TraceEnd itself = new TraceEnd(member, asker.seat(), address, false);
            return only(asker, itself, traffic, true, "the connection does not leave the container");
        }
        Hop hop = routes.towards(address);
        TraceEnd client = hop.seat() == null ? asker : TraceEnd.at(member, hop.seat());
        if ((hop.kind() == Hop.Kind.GATEWAY || hop.kind() == Hop.Kind.MISADDRESSED)
                && isTranslatedOnBridge(client, dialled, traffic)) {
            return onHost(client, dialled, traffic);
        }
        Optional.ofNullable(hop.reason()).ifPresent(reasons::add);
        return switch (hop.kind()) {
            case DROPPED, MISADDRESSED -> conclude(client, dialled, traffic);
            case TUNNEL ->
                dialled.isOutside() && !entrances.isVirtual(address)
                        ? conclude(client, dialled, traffic)
                        : only(
                                client,
                                dialled,
                                traffic,
                                false,
                                dialled + " is on this host, and not behind that device");
            case GATEWAY -> toGateway(requireNonNull(hop.gateway()), client, dialled, traffic);
            case ON_LINK, ROUTER -> {
                enforcement.dropOf(client, address).ifPresent(reasons::add);
                yield onHost(client, dialled, traffic);
            }
        };
    }

    /** With br_netfilter the host's DNAT also takes a frame that is addressed to a neighbor. */
    private boolean isTranslatedOnBridge(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        return host.filtersBridged(requireNonNull(client.seat()))
                && (entrances.isVirtual(dialled.address())
                        || entranceFor(client, dialled, traffic)
                                .filter(entrance -> pathOf(entrance, client).isTranslatedByKernel())
                                .isPresent());
    }

    private TraceResult toGateway(ResolvedContainer gateway, TraceEnd client, TraceEnd dialled, Traffic traffic) {
        Topology.EndpointAddress seat =
                seatOn(gateway, requireNonNull(client.seat()).network());
        judge(client, Direction.OUTBOUND, dialled, traffic);
        enforcement
                .obstacleBeforeGateway(client.seat(), gateway, dialled, traffic)
                .ifPresent(reasons::add);
        enforcement.dropOfRepliesFrom(dialled, client).ifPresent(reasons::add);
        if (gateway.equals(dialled.member())) {
            judge(dialled, Direction.INBOUND, client, traffic);
            return conclude(client, dialled, traffic);
        }
        cannotForward(gateway, seat).ifPresent(reasons::add);
        if (!gateways.add(gateway)) {
            return only(client, dialled, traffic, false, "the routes lead in a circle");
        }
        reasons.add(new TraceResult.Reason(
                true, gateway.name(), "its own rules", "netmoor takes it that the gateway forwards and masquerades"));
        firstClient = Objects.requireNonNullElse(firstClient, client);
        return fromContainer(TraceEnd.at(gateway, seat), dialled, traffic);
    }

    /** A client in a network that lies behind a gateway container, and whose address the gateway keeps. */
    private TraceResult fromBehind(ResolvedContainer gateway, TraceEnd client, TraceEnd server, Traffic traffic) {
        reasons.add(new TraceResult.Reason(
                true,
                gateway.name(),
                "its own routing",
                client + " lies behind it; if it masquerades that address, ask about " + gateway.name() + " instead"));
        if (gateway.equals(server.member())) {
            return only(client, server, traffic, true, "the host's firewall does not see into the container's tunnel");
        }
        Hop hop = host.routesOf(gateway).towards(requireNonNull(server.address()));
        if (hop.kind() != Hop.Kind.ON_LINK) {
            return only(client, server, traffic, false, "that address of the server is on no link of the gateway's");
        }
        cannotForward(gateway, requireNonNull(hop.seat())).ifPresent(reasons::add);
        isolation.obstacleToForeignAddress(hop.seat(), traffic).ifPresent(reasons::add);
        judge(server, Direction.INBOUND, client, traffic);
        replies.obstacleOnWayTo(gateway, client, server).ifPresent(reasons::add);
        return conclude(client, server, traffic);
    }

    private Optional<TraceResult.Reason> cannotForward(ResolvedContainer gateway, Topology.EndpointAddress seat) {
        return host.firewalls()
                .pinning(gateway, seat)
                .map(cause -> TraceResult.Reason.of(
                        false, cause, "it holds the container to its own addresses, so that cannot be a gateway"));
    }

    /** From where the packet meets the host's bridge or routes. */
    private TraceResult onHost(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        IpAddress address = dialled.address();
        if (entrances.isVirtual(address)) {
            return toVirtual(client, dialled, traffic);
        }
        if (client.isOutside() && dialled.isOutside()) {
            throw new BadInputException(
                    "neither " + client + " nor " + dialled + " is on this host", "name a container, or host");
        }
        if (address != null && address.isLoopback() && !client.host()) {
            return only(client, dialled, traffic, false, "a loopback port is private to the host");
        }
        Optional<DnatLookup.Dnat> entrance = entranceFor(client, dialled, traffic);
        if (entrance.isPresent()) {
            return through(entrance.get(), client.host() ? hostAt(dialled, entrance.get(), client) : client);
        }
        TraceEnd server = dialled.host() && client.seat() != null ? hostFor(client.seat(), address, traffic) : dialled;
        judge(client, Direction.OUTBOUND, server, traffic);
        reasons.addAll(isolation.judge(client, server, traffic));
        judge(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(
                        client,
                        server,
                        isolation.masquerades(client, server, traffic)
                                ? ReplyTracer.Source.MASQUERADED
                                : ReplyTracer.Source.KEPT)
                .ifPresent(reasons::add);
        return conclude(client, server, traffic);
    }

    /** The address of the host's that a container's packet has when the firewall sees it. */
    private TraceEnd hostFor(Topology.EndpointAddress client, @Nullable IpAddress dialled, Traffic traffic) {
        IpAddress address = dialled != null ? dialled : topology.gateway(client).orElse(null);
        boolean toLoopback = host.first(
                        LoopbackForward.class,
                        forward -> forward.client().equals(client.address())
                                && forward.dialled().address().equals(address)
                                && Traffic.of(forward.dialled().ports()).contains(traffic))
                .isPresent();
        return TraceEnd.theHost(toLoopback ? LoopbackForward.TARGET : address);
    }

    private TraceResult toVirtual(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        if (client.isOutside()) {
            return only(client, dialled, traffic, false, "a virtual IP is for this host and its containers alone");
        }
        IpAddress address = requireNonNull(dialled.address());
        TraceEnd source = client.host() && client.address() == null
                ? TraceEnd.theHost(
                        new HostSourceAddresses(host).towards(address).orElse(null))
                : client;
        return entrances
                .at(address, traffic)
                .map(entrance -> through(entrance, source))
                .orElseGet(() ->
                        only(client, dialled, traffic, false, "no healthy member serves that port of the virtual IP"));
    }

    /** docker-proxy can lead an IPv6 client to a container that has only IPv4. */
    private TraceEnd findFromOutside() {
        boolean onlyIpv4 = topology.peers().find(question.to(), null).stream()
                .limit(1)
                .anyMatch(member -> topology.addresses(member, family).isEmpty());
        return onlyIpv4 ? parties.in(Family.IPV4).find(question.to(), null) : parties.find(question.to(), null);
    }

    private Optional<DnatLookup.Dnat> entranceFor(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        if (dialled.host()) {
            IpAddress usual = client.host() && family == Family.IPV4 ? LOCALHOST : IpAddress.any(family);
            return entrances.at(Objects.requireNonNullElse(dialled.address(), usual), traffic);
        }
        if (client.isOutside() && dialled.member() != null && !(question.to() instanceof Peer.Addresses)) {
            Set<IpAddress> addresses = topology.routableAddresses(dialled.member()).stream()
                    .map(Topology.EndpointAddress::address)
                    .collect(Collectors.toSet());
            return entrances.to(addresses, family, traffic);
        }
        return Optional.empty();
    }

    private TraceResult through(DnatLookup.Dnat entrance, TraceEnd client) {
        ForwardedPath path = pathOf(entrance, client);
        TraceEnd server = path.server();
        Traffic traffic = entrance.traffic();
        reasons.add(entrance.reason());
        if (entrance.relayed()) {
            judge(client, Direction.OUTBOUND, TraceEnd.theHost(entrance.dialled()), entrance.dialledTraffic());
        } else {
            judge(client, Direction.OUTBOUND, server, traffic);
        }
        reasons.addAll(path.obstacles());
        judge(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(client, server, path.source()).ifPresent(reasons::add);
        return conclude(client, server, traffic);
    }

    private ForwardedPath pathOf(DnatLookup.Dnat entrance, TraceEnd client) {
        return new ForwardedPath(
                host, entrance, client, parties.in(entrance.target().family()).at(entrance.target()));
    }

    /** The host dials its own address from that address. On loopback, docker-proxy dials anew in its place. */
    private TraceEnd hostAt(TraceEnd dialled, DnatLookup.Dnat entrance, TraceEnd client) {
        IpAddress address = Objects.requireNonNullElse(dialled.address(), LOCALHOST);
        if (client.address() != null && !client.address().isLoopback()) {
            return client;
        }
        boolean proxied = entrance.relayed() || (address.isLoopback() && entrance.dockers() && host.hasDockerProxy());
        return TraceEnd.theHost(proxied || address.family() != entrance.target().family() ? null : address);
    }

    /** The host speaks to a container from its address on that bridge. */
    private TraceEnd besideServer(TraceEnd client, TraceEnd server) {
        boolean open = client.host() && server.seat() != null && client.address() == null;
        return open
                ? TraceEnd.theHost(new HostSourceAddresses(host)
                        .towards(requireNonNull(server.seat()))
                        .orElse(null))
                : client;
    }

    private Topology.EndpointAddress seatOn(ResolvedContainer member, Network network) {
        return topology.addresses(member, family).stream()
                .filter(seat -> seat.network().equals(network))
                .findFirst()
                .orElseThrow();
    }

    private void judge(TraceEnd guarded, Direction direction, TraceEnd peer, Traffic traffic) {
        host.firewalls().judge(guarded, direction, peer, traffic, family).ifPresent(reasons::add);
    }

    private TraceResult only(TraceEnd client, TraceEnd server, Traffic traffic, boolean allowed, String text) {
        reasons.add(new TraceResult.Reason(allowed, null, "the kernel", text));
        return conclude(client, server, traffic);
    }

    private TraceResult conclude(TraceEnd client, TraceEnd server, Traffic traffic) {
        return TraceResult.of(
                TraceResult.path(Objects.requireNonNullElse(firstClient, client), server, traffic), reasons);
    }
}
