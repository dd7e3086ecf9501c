package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.BadInputException;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows one connection through the desired state. It knows nothing of other firewalls, or of who listens. */
final class Trace {
    private final Question question;
    private final Family family;
    private final Roster roster;
    private final Parties parties;
    private final Entrances entrances;
    private final @Nullable HeldFirewall held;
    private final Obstacles obstacles;
    private final DockerIsolation isolation;
    private final List<Verdict.Reason> reasons = new ArrayList<>();

    /** Without {@code held}, the firewalls are taken to be as the settings say. */
    Trace(Inventory inventory, Desired desired, @Nullable HeldFirewall held, Question question) {
        this.held = held;
        this.question = question;
        this.family = question.chosenFamily();
        this.roster = Roster.of(inventory);
        this.parties = new Parties(roster, desired, family);
        this.entrances = new Entrances(roster, desired);
        this.obstacles = new Obstacles(roster);
        this.isolation = new DockerIsolation(roster, desired, obstacles, family);
    }

    Verdict verdict() {
        Party asker = parties.find(question.from(), null);
        Party dialled = asker.isOutside() && family == Family.IPV6
                ? findFromOutside()
                : parties.find(question.to(), asker.member());
        Party client = parties.facing(asker, dialled.address());
        Ports port = portOf(question.port());
        if (entrances.isVirtual(dialled.address())) {
            isolation.lackOfRoute(client, dialled.address()).ifPresent(reasons::add);
            return toVirtual(client, dialled);
        }
        if (client.isOutside() && dialled.isOutside()) {
            throw new BadInputException(
                    "neither " + client + " nor " + dialled + " is on this host", "name a container, or host");
        }
        if (dialled.address() != null && dialled.address().isLoopback() && !client.host()) {
            return only(
                    client,
                    dialled,
                    client.member() != null,
                    client.member() != null
                            ? "that is its own loopback address"
                            : "a loopback port is private to the host");
        }
        if (client.member() != null && client.member().equals(dialled.member())) {
            return only(client, dialled, true, "the connection does not leave the container");
        }
        if (dialled.host()) {
            isolation.lackOfRoute(client, dialled.address()).ifPresent(reasons::add);
        }
        Optional<Entrances.Entrance> entrance = entranceFor(client, dialled);
        if (entrance.isPresent()) {
            return through(entrance.get(), client.host() ? hostAt(dialled, entrance.get(), client) : client);
        }
        if (dialled.host() && dialled.address() == null && client.seat() != null) {
            dialled = Party.theHost(roster.gateway(client.seat()).orElse(null));
        }
        judge(client, Direction.OUTBOUND, dialled, port);
        reasons.addAll(isolation.judge(client, dialled, port));
        judge(dialled, Direction.INBOUND, besideServer(client, dialled), port);
        return Verdict.of(path(client, dialled, port), reasons);
    }

    private Verdict toVirtual(Party client, Party dialled) {
        if (client.isOutside()) {
            return only(client, dialled, false, "a virtual IP is for this host and its containers alone");
        }
        return entrances
                .at(requireNonNull(dialled.address()), question.protocol(), question.port())
                .map(entrance -> through(entrance, client))
                .orElseGet(() -> only(client, dialled, false, "no healthy member serves that port of the virtual IP"));
    }

    /** docker-proxy can lead an IPv6 client to a container that has only IPv4. */
    private Party findFromOutside() {
        boolean onlyIpv4 = roster.peers().find(question.to(), null).stream()
                .limit(1)
                .anyMatch(member -> roster.seats(member, family).isEmpty());
        return onlyIpv4 ? parties.in(Family.IPV4).find(question.to(), null) : parties.find(question.to(), null);
    }

    private Optional<Entrances.Entrance> entranceFor(Party client, Party dialled) {
        if (dialled.host()) {
            IpAddress usual =
                    client.host() && family == Family.IPV4 ? IpAddress.parse("127.0.0.1") : IpAddress.any(family);
            return entrances.at(
                    Objects.requireNonNullElse(dialled.address(), usual), question.protocol(), question.port());
        }
        if (client.isOutside() && dialled.member() != null && !(question.to() instanceof Peer.Addresses)) {
            Set<IpAddress> addresses = roster.bridgedSeats(dialled.member()).stream()
                    .map(Roster.Seat::address)
                    .collect(Collectors.toSet());
            return entrances.to(addresses, family, question.protocol(), question.port());
        }
        return Optional.empty();
    }

    private Verdict through(Entrances.Entrance entrance, Party client) {
        Party server = parties.in(entrance.target().family()).at(entrance.target());
        Ports port = portOf(entrance.targetPort());
        reasons.add(entrance.reason());
        if (entrance.relayed()) {
            judge(
                    client,
                    Direction.OUTBOUND,
                    Party.theHost(null),
                    entrance.from().ports());
        } else {
            judge(client, Direction.OUTBOUND, server, port);
        }
        obstaclesBehind(entrance, client, server, port).forEach(obstacle -> reasons.add(obstacle.reason()));
        judge(server, Direction.INBOUND, besideServer(client, server), port);
        return Verdict.of(path(client, server, port), reasons);
    }

    /** What the host sends is not forwarded. Nor is what docker-proxy takes, as it does all without Docker's DNAT. */
    private List<Obstacle> obstaclesBehind(Entrances.Entrance entrance, Party client, Party server, Ports port) {
        Roster.Seat seat = server.seat();
        if (seat == null || client.host() || entrance.relayed()) {
            return List.of();
        }
        if (!entrance.dockers()) {
            return obstacles.ofForward(client.seat(), requireNonNull(server.member()), seat, port);
        }
        return roster.inventory().host().lacks(family, DockerRule.Part.NAT)
                ? List.of()
                : obstacles.ofRouting(client.seat(), seat).stream().toList();
    }

    /** The host dials its own address from that address. On loopback, docker-proxy dials anew in its place. */
    private static Party hostAt(Party dialled, Entrances.Entrance entrance, Party client) {
        IpAddress address = Objects.requireNonNullElse(dialled.address(), IpAddress.parse("127.0.0.1"));
        if (client.address() != null && !client.address().isLoopback()) {
            return client;
        }
        boolean proxied = entrance.relayed() || (address.isLoopback() && entrance.dockers());
        return Party.theHost(proxied || address.family() != entrance.target().family() ? null : address);
    }

    /** The host speaks to a container from its address on that bridge. */
    private Party besideServer(Party client, Party server) {
        boolean open = client.host() && server.seat() != null && client.address() == null;
        return open
                ? Party.theHost(roster.gateway(requireNonNull(server.seat())).orElse(null))
                : client;
    }

    private void judge(Party guarded, Direction direction, Party peer, Ports port) {
        Member member = guarded.member();
        if (member == null) {
            return;
        }
        if (member.isFar()) {
            reasons.add(new Verdict.Reason(
                    true, member.name(), Key.guarding(direction).toString(), "its own host decides; ask there"));
            return;
        }
        Verdict.Reason stated = judgeBySettings(member, guarded, direction, peer, port);
        reasons.add(held == null ? stated : held.judge(stated, guarded, direction, peer, port));
    }

    private Verdict.Reason judgeBySettings(Member member, Party guarded, Direction direction, Party peer, Ports port) {
        Optional<Filter> filter =
                Filter.of(member, direction, roster).map(stated -> new ProxyPolicy(roster, new Wishes()).cover(stated));
        if (filter.isEmpty() || !requireNonNull(guarded.seat()).network().passesHost()) {
            return new Verdict.Reason(
                    true,
                    member.name(),
                    Key.guarding(direction).toString(),
                    filter.isEmpty() ? "not set, so all is open" : "not enforced on that network");
        }
        IpAddress address = Objects.requireNonNullElse(peer.address(), IpAddress.any(family));
        // At docker-proxy's door, a container is a client like any other and has no name.
        boolean relayed =
                !peer.host() && address.family() != guarded.seat().address().family();
        return (relayed
                        ? ProxyPolicy.guestsOf(filter.get(), Traffic.of(port))
                        : filter.get().rules())
                .stream()
                        .filter(rule -> rule.covers(address, peer.host(), Traffic.of(port)))
                        .findFirst()
                        .map(rule -> Verdict.Reason.of(
                                true,
                                member.cause(rule.stated()),
                                rule.stated().setting().toString()))
                        .orElseGet(() -> Verdict.Reason.of(
                                false,
                                filter.get().cause(),
                                "no item allows " + port + " " + direction.preposition() + " " + peer));
    }

    private Verdict only(Party client, Party server, boolean allowed, String text) {
        return Verdict.of(
                path(client, server, portOf(question.port())),
                List.of(new Verdict.Reason(allowed, null, "the kernel", text)));
    }

    private Ports portOf(int number) {
        return new Ports(question.protocol(), PortRange.of(number));
    }

    private static String path(Party client, Party server, Ports port) {
        return client + " -> " + server + " port " + port;
    }
}
