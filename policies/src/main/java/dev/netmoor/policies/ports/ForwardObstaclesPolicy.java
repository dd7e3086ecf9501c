package dev.netmoor.policies.ports;

import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.networks.Obstacle;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reports each {@link Obstacle} to the connections that are forwarded to one container.
 *
 * @param otherForwards those for its floating IPs and its services
 * @param clients one address on each network, which stands for all containers there
 */
public record ForwardObstaclesPolicy(
        ResolvedContainer server,
        List<PortGrant> grants,
        List<Forward> otherForwards,
        List<EndpointAddress> clients,
        Obstacles obstacles)
        implements Policy {

    public static void select(
            Topology topology,
            PortGrants grants,
            FloatingIps floatingIps,
            Supplier<List<Forward>> ofServices,
            Selection selection) {
        Obstacles obstacles = Obstacles.of(topology.inventory());
        if (!obstacles.arePossible()) {
            return;
        }
        ListMultimap<String, Forward> others = Multimaps.index(
                Iterables.concat(Lists.transform(floatingIps.held(), FloatingIp::forward), ofServices.get()),
                forward -> forward.server().name());
        List<EndpointAddress> clients = oneAddressOnEachNetwork(topology);
        selection.addForEach(
                topology.localContainers(server -> !grants.of(server).isEmpty() || others.containsKey(server.name())),
                server -> new ForwardObstaclesPolicy(
                        server, grants.of(server), others.get(server.name()), clients, obstacles));
    }

    private static List<EndpointAddress> oneAddressOnEachNetwork(Topology topology) {
        List<EndpointAddress> addresses = new ArrayList<>();
        for (Family family : Family.values()) {
            Set<String> networks = new HashSet<>();
            for (ResolvedContainer container : topology.localContainers()) {
                container
                        .dnatTarget(family)
                        .filter(address -> networks.add(address.network().id()))
                        .ifPresent(addresses::add);
            }
        }
        return addresses;
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Set<List<?>> checked = new HashSet<>();
        List<Forward> forwards = Stream.concat(
                        grants.stream().flatMap(grant -> grant.forwardsTo(server).stream()), otherForwards.stream())
                .filter(forward -> !forward.rule().from().address().isLoopback())
                .toList();
        for (Forward forward : forwards) {
            if (!forward.isVirtual()) {
                obstaclesFor(null, forward).forEach(obstacle -> output.report(blocked(forward, obstacle)));
            }
            // A container can have thousands of ports, and for clients in other containers they all behave alike.
            if (checked.add(List.of(forward.target().ip(), forward.provenance(), forward.isVirtual()))) {
                clients.stream()
                        .filter(client -> client.family() == forward.target().family())
                        .forEach(client -> checkClient(client, forward, output));
            }
        }
    }

    private void checkClient(EndpointAddress client, Forward forward, PolicyOutput output) {
        for (Obstacle obstacle : obstaclesFor(client, forward)) {
            if (obstacle.kind() == Obstacle.Kind.DIRECT_ROUTING) {
                // The port works for all other clients, so the problem belongs to the network and the server stays
                // ready.
                output.report(Provenance.ofNetwork(null, client.network())
                        .error(
                                ProblemCode.FORWARD_BLOCKED,
                                "its containers get no answer from netmoor's ports on other networks: "
                                        + obstacle.cause(),
                                obstacle.cure()));
            } else if (forward.isVirtual() && obstacle.kind() != Obstacle.Kind.INTERNAL) {
                output.report(blocked(forward, obstacle));
            }
        }
    }

    private List<Obstacle> obstaclesFor(@Nullable EndpointAddress client, Forward forward) {
        return obstacles.ofForward(client, server, forward.target(), List.of(forward.targetPorts()));
    }

    private static Problem blocked(Forward forward, Obstacle obstacle) {
        return forward.provenance()
                .error(
                        ProblemCode.FORWARD_BLOCKED,
                        "what is forwarded to it does not arrive: " + obstacle.cause(),
                        obstacle.cure());
    }
}
