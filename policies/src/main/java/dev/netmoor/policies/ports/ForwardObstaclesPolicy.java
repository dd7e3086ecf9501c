package dev.netmoor.policies.ports;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Reports the obstacles in the way of published ports, floating IPs and services. Call it once those are wished. */
public final class ForwardObstaclesPolicy {
    private static final Ports ANY_PORT = new Ports(Protocol.TCP, new PortRange(1, 65535));

    private record Forward(IpAddress front, IpAddress target, Ports port, Provenance cause) {}

    private record Server(ResolvedContainer member, Topology.EndpointAddress seat) {}

    private final Topology topology;
    private final PolicyOutput output;
    private final Obstacles obstacles;
    private final Map<IpAddress, Server> servers = new HashMap<>();
    private final Set<List<?>> checked = new HashSet<>();

    /** One container of each network stands for all that are on it. */
    private final Map<Family, Map<Network, Topology.EndpointAddress>> clients = new HashMap<>();

    public ForwardObstaclesPolicy(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
        this.obstacles = new Obstacles(topology);
    }

    public void wish() {
        if (!obstacles.arePossible()) {
            return;
        }
        for (ResolvedContainer member : topology.localContainers()) {
            topology.routableAddresses(member).forEach(seat -> servers.put(seat.address(), new Server(member, seat)));
            for (Family family : Family.values()) {
                topology.dnatTarget(member, family)
                        .ifPresent(seat -> clientsIn(family).putIfAbsent(seat.network(), seat));
            }
        }
        Set<IpAddress> virtual =
                output.onHost(VirtualAddress.class).map(VirtualAddress::address).collect(Collectors.toSet());
        output.byScope().getOrDefault(Scope.HOST, List.of()).stream()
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
                    output.report(Provenance.ofNetwork(null, network)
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
        output.report(forward.cause()
                .error(
                        ProblemCode.FORWARD_BLOCKED,
                        "what is forwarded to it does not arrive: " + obstacle.cause(),
                        obstacle.cure()));
    }

    private Map<Network, Topology.EndpointAddress> clientsIn(Family family) {
        return clients.computeIfAbsent(family, first -> new LinkedHashMap<>());
    }

    private static Optional<Forward> forwardIn(DesiredResource wanted) {
        if (wanted.resource() instanceof PortForward port) {
            Ports inside = new Ports(port.from().ports().protocol(), port.targetPorts());
            return Optional.of(new Forward(port.from().address(), port.target(), inside, wanted.provenance()));
        }
        if (wanted.resource() instanceof BackendBuckets share) {
            Ports inside = new Ports(share.front().ports().protocol(), PortRange.of(share.targetPort()));
            return Optional.of(new Forward(share.front().address(), share.target(), inside, wanted.provenance()));
        }
        return wanted.resource() instanceof AddressForward floating
                ? Optional.of(new Forward(floating.from(), floating.target(), ANY_PORT, wanted.provenance()))
                : Optional.empty();
    }
}
