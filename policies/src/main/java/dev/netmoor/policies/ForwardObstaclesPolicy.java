package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.AddressForward;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Share;
import dev.netmoor.model.resource.VirtualAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reports the obstacles in the way of published ports, floating IPs and services. Call it once those are wished. */
final class ForwardObstaclesPolicy {
    private static final Ports ANY_PORT = new Ports(Protocol.TCP, new PortRange(1, 65535));

    private record Forward(IpAddress front, IpAddress target, Ports port, Cause cause) {}

    private record Server(Member member, Roster.Seat seat) {}

    private final Roster roster;
    private final Wishes wishes;
    private final Obstacles obstacles;
    private final Map<IpAddress, Server> servers = new HashMap<>();
    private final Set<List<?>> checked = new HashSet<>();

    /** One container of each network stands for all that are on it. */
    private final Map<Family, Map<Network, Roster.Seat>> clients = new HashMap<>();

    ForwardObstaclesPolicy(Roster roster, Wishes wishes) {
        this.roster = roster;
        this.wishes = wishes;
        this.obstacles = new Obstacles(roster);
    }

    void wish() {
        if (!obstacles.arePossible()) {
            return;
        }
        for (Member member : roster.members()) {
            roster.bridgedSeats(member).forEach(seat -> servers.put(seat.address(), new Server(member, seat)));
            for (Family family : Family.values()) {
                roster.frontSeat(member, family)
                        .ifPresent(seat -> clientsIn(family).putIfAbsent(seat.network(), seat));
            }
        }
        Set<IpAddress> virtual =
                wishes.onHost(VirtualAddress.class).map(VirtualAddress::address).collect(Collectors.toSet());
        wishes.byScope().getOrDefault(Scope.HOST, List.of()).stream()
                .flatMap(wanted -> forwardIn(wanted).stream())
                .filter(forward -> !forward.front().isLoopback())
                .forEach(forward -> Optional.ofNullable(servers.get(forward.target()))
                        .ifPresent(server -> check(forward, server, !virtual.contains(forward.front()))));
    }

    private void check(Forward forward, Server server, boolean fromOutside) {
        if (fromOutside) {
            obstacles
                    .ofForward(null, server.member(), server.seat(), List.of(forward.port()))
                    .forEach(obstacle -> report(obstacle, forward));
        }
        // A container can have thousands of ports, and between containers they all fare alike.
        if (!checked.add(List.of(forward.target(), forward.cause(), fromOutside))) {
            return;
        }
        clientsIn(forward.target().family()).forEach((network, client) -> {
            for (Obstacle obstacle :
                    obstacles.ofForward(client, server.member(), server.seat(), List.of(forward.port()))) {
                if (obstacle.kind() == Obstacle.Kind.DIRECT_ROUTING) {
                    // The port works for all others, so its container is not held up.
                    wishes.report(Cause.ofNetwork(null, network)
                            .error(
                                    ProblemCode.FORWARD_BLOCKED,
                                    "its containers get no answer from netmoor's ports on other networks: "
                                            + obstacle.cause(),
                                    obstacle.cure()));
                } else if (!fromOutside && obstacle.kind() != Obstacle.Kind.INTERNAL) {
                    report(obstacle, forward);
                }
            }
        });
    }

    private void report(Obstacle obstacle, Forward forward) {
        wishes.report(forward.cause()
                .error(
                        ProblemCode.FORWARD_BLOCKED,
                        "what is forwarded to it does not arrive: " + obstacle.cause(),
                        obstacle.cure()));
    }

    private Map<Network, Roster.Seat> clientsIn(Family family) {
        return clients.computeIfAbsent(family, first -> new LinkedHashMap<>());
    }

    private static Optional<Forward> forwardIn(Wanted wanted) {
        if (wanted.resource() instanceof PortForward port) {
            Ports inside = new Ports(port.from().ports().protocol(), port.targetPorts());
            return Optional.of(new Forward(port.from().address(), port.target(), inside, wanted.cause()));
        }
        if (wanted.resource() instanceof Share share) {
            Ports inside = new Ports(share.front().ports().protocol(), PortRange.of(share.targetPort()));
            return Optional.of(new Forward(share.front().address(), share.target(), inside, wanted.cause()));
        }
        return wanted.resource() instanceof AddressForward floating
                ? Optional.of(new Forward(floating.from(), floating.target(), ANY_PORT, wanted.cause()))
                : Optional.empty();
    }
}
