package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.BadInputException;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.LoopbackForward;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.settings.Peer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows one connection and its replies through a host. It knows nothing of other firewalls, or of who listens. */
final class Trace {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    private final TracedHost host;
    private final Roster roster;
    private final Entrances entrances;
    private final Question question;
    private final Family family;
    private final Parties parties;
    private final DockerIsolation isolation;
    private final Replies replies;
    private final RouteEnforcement enforcement;
    private final List<Verdict.Reason> reasons = new ArrayList<>();

    /** The gateway containers that it has passed, each of which becomes the client in turn. */
    private final Set<Member> gateways = new HashSet<>();

    private @Nullable Party firstClient;

    Trace(TracedHost host, Question question) {
        this.host = host;
        this.roster = host.roster();
        this.entrances = host.entrances();
        this.question = question;
        this.family = question.chosenFamily();
        this.parties = new Parties(roster, host.resources(), family);
        this.isolation = new DockerIsolation(host, family);
        this.replies = new Replies(host);
        this.enforcement = new RouteEnforcement(host);
    }

    Verdict verdict() {
        Party client = parties.find(question.from(), null);
        Party dialled = client.isOutside() && family == Family.IPV6
                ? findFromOutside()
                : parties.find(question.to(), client.member());
        Traffic traffic = question.traffic().in(family);
        IpAddress address = dialled.address();
        if (family == Family.IPV6 && address != null && address.isLinkLocal()) {
            return new LinkLocalTrace(host, client, address, traffic).verdict();
        }
        if (client.member() != null) {
            return fromContainer(client, dialled, traffic);
        }
        Optional<Member> tunnelEnd = Optional.ofNullable(client.address())
                .filter(source -> client.isOutside() && dialled.member() != null)
                .flatMap(source -> roster.members().stream()
                        .filter(member -> member.container().networkMode() == Container.NetworkMode.OWN)
                        .filter(member -> host.routesOf(member).hasBehindTunnel(source))
                        .findFirst());
        return tunnelEnd.isPresent()
                ? fromBehind(tunnelEnd.get(), client, dialled, traffic)
                : onHost(client, dialled, traffic);
    }

    private Verdict fromContainer(Party asker, Party dialled, Traffic traffic) {
        Member member = requireNonNull(asker.member());
        ContainerRoutes routes = host.routesOf(member);
        IpAddress address = Optional.ofNullable(dialled.address())
                .or(() -> roster.gateway(requireNonNull(asker.seat())))
                .orElse(null);
        if (address == null || member.isFar()) {
            return onHost(parties.facing(asker, address), dialled, traffic);
        }
        Optional<Wanted> redirect = routes.redirectOf(address, traffic);
        if (redirect.isPresent()
                && redirect.get().resource() instanceof Redirect to
                && !to.target().isLoopback()) {
            reasons.add(Verdict.Reason.of(true, redirect.get().cause(), "leads " + to.from() + " to " + to.target()));
            return fromContainer(asker, parties.at(to.target()), traffic.toPort(to.targetPort()));
        }
        if (address.isLoopback() || routes.has(address)) {
            Party itself = new Party(member, asker.seat(), address, false);
            return only(asker, itself, traffic, true, "the connection does not leave the container");
        }
        Hop hop = routes.towards(address);
        Party client = hop.seat() == null ? asker : Party.at(member, hop.seat());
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
    private boolean isTranslatedOnBridge(Party client, Party dialled, Traffic traffic) {
        return host.filtersBridged(requireNonNull(client.seat()))
                && (entrances.isVirtual(dialled.address())
                        || entranceFor(client, dialled, traffic)
                                .filter(entrance -> pathOf(entrance, client).isTranslatedByKernel())
                                .isPresent());
    }

    private Verdict toGateway(Member gateway, Party client, Party dialled, Traffic traffic) {
        Roster.Seat seat = seatOn(gateway, requireNonNull(client.seat()).network());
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
        reasons.add(new Verdict.Reason(
                true, gateway.name(), "its own rules", "netmoor takes it that the gateway forwards and masquerades"));
        firstClient = Objects.requireNonNullElse(firstClient, client);
        return fromContainer(Party.at(gateway, seat), dialled, traffic);
    }

    /** A client in a network that lies behind a gateway container, and whose address the gateway keeps. */
    private Verdict fromBehind(Member gateway, Party client, Party server, Traffic traffic) {
        reasons.add(new Verdict.Reason(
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

    private Optional<Verdict.Reason> cannotForward(Member gateway, Roster.Seat seat) {
        return host.firewalls()
                .pinning(gateway, seat)
                .map(cause -> Verdict.Reason.of(
                        false, cause, "it holds the container to its own addresses, so that cannot be a gateway"));
    }

    /** From where the packet meets the host's bridge or routes. */
    private Verdict onHost(Party client, Party dialled, Traffic traffic) {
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
        Optional<Entrances.Entrance> entrance = entranceFor(client, dialled, traffic);
        if (entrance.isPresent()) {
            return through(entrance.get(), client.host() ? hostAt(dialled, entrance.get(), client) : client);
        }
        Party server = dialled.host() && client.seat() != null ? hostFor(client.seat(), address, traffic) : dialled;
        judge(client, Direction.OUTBOUND, server, traffic);
        reasons.addAll(isolation.judge(client, server, traffic));
        judge(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(
                        client,
                        server,
                        isolation.masquerades(client, server, traffic)
                                ? Replies.Source.MASQUERADED
                                : Replies.Source.KEPT)
                .ifPresent(reasons::add);
        return conclude(client, server, traffic);
    }

    /** The address of the host's that a container's packet has when the firewall sees it. */
    private Party hostFor(Roster.Seat client, @Nullable IpAddress dialled, Traffic traffic) {
        IpAddress address = dialled != null ? dialled : roster.gateway(client).orElse(null);
        boolean toLoopback = host.first(
                        LoopbackForward.class,
                        forward -> forward.client().equals(client.address())
                                && forward.dialled().address().equals(address)
                                && Traffic.of(forward.dialled().ports()).contains(traffic))
                .isPresent();
        return Party.theHost(toLoopback ? LoopbackForward.TARGET : address);
    }

    private Verdict toVirtual(Party client, Party dialled, Traffic traffic) {
        if (client.isOutside()) {
            return only(client, dialled, traffic, false, "a virtual IP is for this host and its containers alone");
        }
        IpAddress address = requireNonNull(dialled.address());
        Party source = client.host() && client.address() == null
                ? Party.theHost(new HostSources(host).towards(address).orElse(null))
                : client;
        return entrances
                .at(address, traffic)
                .map(entrance -> through(entrance, source))
                .orElseGet(() ->
                        only(client, dialled, traffic, false, "no healthy member serves that port of the virtual IP"));
    }

    /** docker-proxy can lead an IPv6 client to a container that has only IPv4. */
    private Party findFromOutside() {
        boolean onlyIpv4 = roster.peers().find(question.to(), null).stream()
                .limit(1)
                .anyMatch(member -> roster.seats(member, family).isEmpty());
        return onlyIpv4 ? parties.in(Family.IPV4).find(question.to(), null) : parties.find(question.to(), null);
    }

    private Optional<Entrances.Entrance> entranceFor(Party client, Party dialled, Traffic traffic) {
        if (dialled.host()) {
            IpAddress usual = client.host() && family == Family.IPV4 ? LOCALHOST : IpAddress.any(family);
            return entrances.at(Objects.requireNonNullElse(dialled.address(), usual), traffic);
        }
        if (client.isOutside() && dialled.member() != null && !(question.to() instanceof Peer.Addresses)) {
            Set<IpAddress> addresses = roster.bridgedSeats(dialled.member()).stream()
                    .map(Roster.Seat::address)
                    .collect(Collectors.toSet());
            return entrances.to(addresses, family, traffic);
        }
        return Optional.empty();
    }

    private Verdict through(Entrances.Entrance entrance, Party client) {
        ForwardedPath path = pathOf(entrance, client);
        Party server = path.server();
        Traffic traffic = entrance.traffic();
        reasons.add(entrance.reason());
        if (entrance.relayed()) {
            judge(client, Direction.OUTBOUND, Party.theHost(entrance.dialled()), entrance.dialledTraffic());
        } else {
            judge(client, Direction.OUTBOUND, server, traffic);
        }
        reasons.addAll(path.obstacles());
        judge(server, Direction.INBOUND, besideServer(client, server), traffic);
        replies.obstacle(client, server, path.source()).ifPresent(reasons::add);
        return conclude(client, server, traffic);
    }

    private ForwardedPath pathOf(Entrances.Entrance entrance, Party client) {
        return new ForwardedPath(
                host, entrance, client, parties.in(entrance.target().family()).at(entrance.target()));
    }

    /** The host dials its own address from that address. On loopback, docker-proxy dials anew in its place. */
    private Party hostAt(Party dialled, Entrances.Entrance entrance, Party client) {
        IpAddress address = Objects.requireNonNullElse(dialled.address(), LOCALHOST);
        if (client.address() != null && !client.address().isLoopback()) {
            return client;
        }
        boolean proxied = entrance.relayed() || (address.isLoopback() && entrance.dockers() && host.hasDockerProxy());
        return Party.theHost(proxied || address.family() != entrance.target().family() ? null : address);
    }

    /** The host speaks to a container from its address on that bridge. */
    private Party besideServer(Party client, Party server) {
        boolean open = client.host() && server.seat() != null && client.address() == null;
        return open
                ? Party.theHost(new HostSources(host)
                        .towards(requireNonNull(server.seat()))
                        .orElse(null))
                : client;
    }

    private Roster.Seat seatOn(Member member, Network network) {
        return roster.seats(member, family).stream()
                .filter(seat -> seat.network().equals(network))
                .findFirst()
                .orElseThrow();
    }

    private void judge(Party guarded, Direction direction, Party peer, Traffic traffic) {
        host.firewalls().judge(guarded, direction, peer, traffic, family).ifPresent(reasons::add);
    }

    private Verdict only(Party client, Party server, Traffic traffic, boolean allowed, String text) {
        reasons.add(new Verdict.Reason(allowed, null, "the kernel", text));
        return conclude(client, server, traffic);
    }

    private Verdict conclude(Party client, Party server, Traffic traffic) {
        return Verdict.of(Verdict.path(Objects.requireNonNullElse(firstClient, client), server, traffic), reasons);
    }
}
