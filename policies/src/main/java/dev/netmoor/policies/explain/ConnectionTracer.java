package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.topology.EndpointAddress;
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
    private final DnatLookup dnatLookup;
    private final ConnectionQuery query;
    private final Family family;
    private final TraceEnds ends;
    private final DockerIsolation isolation;
    private final ReplyTracer replies;
    private final RouteEnforcement enforcement;
    private final List<Decision> decisions = new ArrayList<>();

    /** The gateway containers that it has passed, each of which becomes the client in turn. */
    private final Set<ResolvedContainer> gateways = new HashSet<>();

    private @Nullable TraceEnd firstClient;

    ConnectionTracer(TracedHost host, ConnectionQuery query) {
        this.host = host;
        this.topology = host.topology();
        this.dnatLookup = host.dnat();
        this.query = query;
        this.family = query.chosenFamily();
        this.ends = new TraceEnds(topology, host.resources(), family);
        this.isolation = new DockerIsolation(host, family);
        this.replies = new ReplyTracer(host);
        this.enforcement = new RouteEnforcement(host);
    }

    Trace trace() {
        TraceEnd client = ends.find(query.from(), null);
        TraceEnd dialled = client.isOutside() && family == Family.IPV6
                ? findFromOutside()
                : ends.find(query.to(), client.container());
        Traffic traffic = query.traffic().in(family);
        IpAddress address = dialled.address();
        if (family == Family.IPV6 && address != null && address.isLinkLocal()) {
            return new LinkLocalTracer(host, client, address, traffic).trace();
        }
        if (client.container() != null) {
            boolean named = query.lookedUpAs() != null && dialled.isOutside();
            return fromContainer(
                            client,
                            named ? new TraceEnd(null, null, address, false, query.lookedUpAs()) : dialled,
                            traffic)
                    .startingOn(OtherNodes.ofClient(client, dialled, traffic));
        }
        Optional<ResolvedContainer> tunnelEnd = Optional.ofNullable(client.address())
                .filter(source -> client.isOutside() && dialled.container() != null)
                .flatMap(source -> topology.localContainers().stream()
                        .filter(container -> container.hasOwnNamespace())
                        .filter(container -> host.routesOf(container).hasBehindTunnel(source))
                        .findFirst());
        return tunnelEnd.isPresent()
                ? fromBehind(tunnelEnd.get(), client, dialled, traffic)
                : onHost(client, dialled, traffic);
    }

    private Trace fromContainer(TraceEnd origin, TraceEnd dialled, Traffic traffic) {
        ResolvedContainer container = requireNonNull(origin.container());
        ContainerRoutes routes = host.routesOf(container);
        IpAddress address = Optional.ofNullable(dialled.address())
                .or(() -> requireNonNull(origin.endpoint()).gateway())
                .orElse(null);
        if (address == null || container.isRemote()) {
            return onHost(ends.facing(origin, address), dialled, traffic);
        }
        Optional<DesiredResource> redirect = routes.redirectOf(address, traffic);
        if (redirect.isPresent()
                && redirect.get().resource() instanceof Redirect to
                && !to.target().isLoopback()) {
            decisions.add(new Decision(true, redirect.get().provenance(), "leads " + to.from() + " to " + to.target()));
            return fromContainer(origin, ends.at(to.target()), traffic.toPort(to.targetPort()));
        }
        if (address.isLoopback() || routes.has(address)) {
            TraceEnd itself = new TraceEnd(container, origin.endpoint(), address, false);
            return only(origin, itself, traffic, true, "the connection does not leave the container");
        }
        Hop hop = routes.towards(address);
        TraceEnd client = hop.endpoint() == null ? origin : TraceEnd.at(container, hop.endpoint());
        if ((hop.kind() == Hop.Kind.GATEWAY || hop.kind() == Hop.Kind.MISADDRESSED)
                && isTranslatedOnBridge(client, dialled, traffic)) {
            return onHost(client, dialled, traffic);
        }
        Optional.ofNullable(hop.decision()).ifPresent(decisions::add);
        return switch (hop.kind()) {
            case DROPPED, MISADDRESSED -> conclude(client, dialled, traffic);
            case TUNNEL ->
                dialled.isOutside() && !dnatLookup.isVirtual(address)
                        ? conclude(client, dialled, traffic)
                        : only(
                                client,
                                dialled,
                                traffic,
                                false,
                                dialled + " is on this host, and not behind that device");
            case GATEWAY -> toGateway(requireNonNull(hop.gateway()), client, dialled, traffic);
            case ON_LINK, ROUTER -> {
                enforcement.dropOf(client, address).ifPresent(decisions::add);
                yield onHost(client, dialled, traffic);
            }
        };
    }

    /** With br_netfilter the host's DNAT also takes a frame that is addressed to a neighbor. */
    private boolean isTranslatedOnBridge(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        return host.filtersBridged(requireNonNull(client.endpoint()))
                && (dnatLookup.isVirtual(dialled.address())
                        || dnatFor(client, dialled, traffic)
                                .filter(dnat -> pathOf(dnat, client).isTranslatedByKernel())
                                .isPresent());
    }

    private Trace toGateway(ResolvedContainer gateway, TraceEnd client, TraceEnd dialled, Traffic traffic) {
        EndpointAddress endpoint =
                addressOn(gateway, requireNonNull(client.endpoint()).network());
        applyFirewall(new FirewallQuestion(client, Direction.OUTBOUND, dialled, traffic, true));
        enforcement
                .obstacleBeforeGateway(client.endpoint(), gateway, dialled, traffic)
                .ifPresent(decisions::add);
        enforcement.dropOfRepliesFrom(dialled, client).ifPresent(decisions::add);
        if (gateway.equals(dialled.container())) {
            applyFirewall(dialled, Direction.INBOUND, client, traffic);
            return conclude(client, dialled, traffic);
        }
        cannotForward(endpoint).ifPresent(decisions::add);
        if (!gateways.add(gateway)) {
            return only(client, dialled, traffic, false, "the routes lead in a circle");
        }
        decisions.add(new Decision(
                true,
                Provenance.of(gateway.name(), "its own rules"),
                "netmoor assumes that the gateway forwards and masquerades"));
        firstClient = Objects.requireNonNullElse(firstClient, client);
        return fromContainer(TraceEnd.at(gateway, endpoint), dialled, traffic);
    }

    /** Traces a client in a network behind a gateway container, which does not translate the client's address. */
    private Trace fromBehind(ResolvedContainer gateway, TraceEnd client, TraceEnd server, Traffic traffic) {
        decisions.add(new Decision(
                true,
                Provenance.of(gateway.name(), "its own routing"),
                client + " lies behind it; if it masquerades that address, ask about " + gateway.name() + " instead"));
        if (gateway.equals(server.container())) {
            return only(client, server, traffic, true, "the host's firewall does not see into the container's tunnel");
        }
        Hop hop = host.routesOf(gateway).towards(requireNonNull(server.address()));
        if (hop.kind() != Hop.Kind.ON_LINK) {
            return only(client, server, traffic, false, "that address of the server is on none of the gateway's links");
        }
        cannotForward(requireNonNull(hop.endpoint())).ifPresent(decisions::add);
        isolation.obstacleToForeignAddress(hop.endpoint(), traffic).ifPresent(decisions::add);
        applyFirewall(new FirewallQuestion(server, Direction.INBOUND, client, traffic, true));
        replies.obstacleOnWayTo(gateway, client, server).ifPresent(decisions::add);
        return conclude(client, server, traffic);
    }

    private Optional<Decision> cannotForward(EndpointAddress endpoint) {
        return host.firewalls()
                .addressBinding(endpoint)
                .map(provenance -> new Decision(
                        false,
                        provenance,
                        "it limits the container to its own addresses, so the container cannot be a gateway"));
    }

    /** Traces from the point where the packet meets the host's bridge or routes. */
    private Trace onHost(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        IpAddress address = dialled.address();
        if (dnatLookup.isVirtual(address)) {
            return toVirtual(client, dialled, traffic);
        }
        if (client.isOutside() && dialled.isOutside()) {
            throw new BadInputException(
                    "neither " + client + " nor " + dialled + " is on this host", "name a container, or host");
        }
        if (address != null && address.isLoopback() && !client.host()) {
            return only(client, dialled, traffic, false, "a loopback port is private to the host");
        }
        Optional<DnatLookup.Dnat> dnat = dnatFor(client, dialled, traffic);
        if (dnat.isPresent()) {
            return followDnat(dnat.get(), client.host() ? hostAt(dialled, dnat.get(), client) : client);
        }
        TraceEnd server =
                dialled.host() && client.endpoint() != null ? hostFor(client.endpoint(), address, traffic) : dialled;
        applyFirewall(client, Direction.OUTBOUND, server, traffic);
        decisions.addAll(isolation.decide(client, server, traffic));
        applyFirewall(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(
                        client,
                        server,
                        isolation.masquerades(client, server, traffic)
                                ? ReplyTracer.Source.MASQUERADED
                                : ReplyTracer.Source.KEPT)
                .ifPresent(decisions::add);
        return conclude(client, server, traffic);
    }

    /** The address of the host's that a container's packet has when the firewall sees it. */
    private TraceEnd hostFor(EndpointAddress client, @Nullable IpAddress dialled, Traffic traffic) {
        IpAddress address = dialled != null ? dialled : client.gateway().orElse(null);
        boolean toLoopback = host.first(
                        LoopbackForward.class,
                        forward -> forward.client().equals(client.ip())
                                && forward.dialled().address().equals(address)
                                && Traffic.of(forward.dialled().ports()).contains(traffic))
                .isPresent();
        return TraceEnd.theHost(toLoopback ? LoopbackForward.TARGET : address);
    }

    private Trace toVirtual(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        if (client.isOutside()) {
            return only(client, dialled, traffic, false, "a virtual IP is for this host and its containers alone");
        }
        IpAddress address = requireNonNull(dialled.address());
        TraceEnd source = client.host() && client.address() == null
                ? TraceEnd.theHost(
                        new HostSourceAddresses(host).towards(address).orElse(null))
                : client;
        return dnatLookup
                .at(address, traffic)
                .map(dnat -> followDnat(dnat, source))
                .orElseGet(() ->
                        only(client, dialled, traffic, false, "no healthy member serves that port of the virtual IP"));
    }

    /** docker-proxy can lead an IPv6 client to a container that has only IPv4. */
    private TraceEnd findFromOutside() {
        boolean onlyIpv4 = topology.peers().find(query.to(), null).stream()
                .limit(1)
                .anyMatch(container -> container.addresses(family).isEmpty());
        return onlyIpv4 ? ends.in(Family.IPV4).find(query.to(), null) : ends.find(query.to(), null);
    }

    private Optional<DnatLookup.Dnat> dnatFor(TraceEnd client, TraceEnd dialled, Traffic traffic) {
        if (dialled.host()) {
            IpAddress usual = client.host() && family == Family.IPV4 ? LOCALHOST : IpAddress.any(family);
            return dnatLookup.at(Objects.requireNonNullElse(dialled.address(), usual), traffic);
        }
        if (client.isOutside() && dialled.container() != null && !(query.to() instanceof Peer.Addresses)) {
            Set<IpAddress> addresses = dialled.container().routableAddresses().stream()
                    .map(EndpointAddress::ip)
                    .collect(Collectors.toSet());
            return dnatLookup.to(addresses, family, traffic);
        }
        return Optional.empty();
    }

    private Trace followDnat(DnatLookup.Dnat dnat, TraceEnd client) {
        ForwardedPath path = pathOf(dnat, client);
        TraceEnd server = path.server();
        Traffic traffic = dnat.traffic();
        decisions.add(dnat.decision());
        if (!path.isTranslatedByKernel()) {
            applyFirewall(client, Direction.OUTBOUND, TraceEnd.theHost(dnat.dialled()), dnat.dialledTraffic());
        } else {
            applyFirewall(client, Direction.OUTBOUND, server, traffic);
        }
        decisions.addAll(path.obstacles());
        applyFirewall(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(client, server, path.source()).ifPresent(decisions::add);
        return conclude(client, server, traffic);
    }

    private ForwardedPath pathOf(DnatLookup.Dnat dnat, TraceEnd client) {
        return new ForwardedPath(
                host, dnat, client, ends.in(dnat.target().family()).at(dnat.target()));
    }

    /** The host dials its own address from that address. On loopback, docker-proxy makes a new connection in its place. */
    private TraceEnd hostAt(TraceEnd dialled, DnatLookup.Dnat dnat, TraceEnd client) {
        IpAddress address = Objects.requireNonNullElse(dialled.address(), LOCALHOST);
        if (client.address() != null && !client.address().isLoopback()) {
            return client;
        }
        boolean proxied = dnat.relayed() || (address.isLoopback() && dnat.isDockers() && host.hasDockerProxy());
        return TraceEnd.theHost(proxied || address.family() != dnat.target().family() ? null : address);
    }

    /** The host speaks to a container from its address on that bridge. */
    private TraceEnd besideServer(TraceEnd client, TraceEnd server) {
        boolean open = client.host() && server.endpoint() != null && client.address() == null;
        return open
                ? TraceEnd.theHost(new HostSourceAddresses(host)
                        .towards(requireNonNull(server.endpoint()))
                        .orElse(null))
                : client;
    }

    private EndpointAddress addressOn(ResolvedContainer container, Network network) {
        return container.addresses(family).stream()
                .filter(endpoint -> endpoint.network().equals(network))
                .findFirst()
                .orElseThrow();
    }

    private void applyFirewall(TraceEnd filtered, Direction direction, TraceEnd peer, Traffic traffic) {
        applyFirewall(new FirewallQuestion(filtered, direction, peer, traffic, false));
    }

    private void applyFirewall(FirewallQuestion question) {
        host.firewalls().decide(question).ifPresent(decisions::add);
    }

    private Trace only(TraceEnd client, TraceEnd server, Traffic traffic, boolean allowed, String text) {
        decisions.add(Decision.ofKernel(allowed, text));
        return conclude(client, server, traffic);
    }

    private Trace conclude(TraceEnd client, TraceEnd server, Traffic traffic) {
        return Trace.of(Objects.requireNonNullElse(firstClient, client), server, traffic, decisions);
    }
}
