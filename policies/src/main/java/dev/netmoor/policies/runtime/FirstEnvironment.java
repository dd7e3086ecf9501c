package dev.netmoor.policies.runtime;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.settings.Key;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a container's links amount to just before Docker creates its first process, when it may have no address yet.
 *
 * @param awaited the problems of the links whose peer is absent or not healthy
 * @param peers the local containers that its links lead to
 * @param replicaNumber the number that its variables name, which it must get when it starts
 */
public record FirstEnvironment(
        Map<String, String> variables, List<Problem> awaited, List<Sandbox> peers, List<Lease> replicaNumber) {
    private static final Set<Key> LINKING = Set.of(Key.LINKS, Key.DOCKER_LINKS, Key.LOCALHOST);
    private static final Set<ProblemCode> MAY_PASS = Set.of(ProblemCode.PEER_ABSENT, ProblemCode.PEER_UNHEALTHY);

    /**
     * Evaluates the policies as if the container ran.
     *
     * @param ignoresHealth whether a peer counts although its health check has not passed
     */
    public static FirstEnvironment of(
            HeldContainer created, Inventory inventory, boolean ignoresHealth, Function<Inventory, Desired> policies) {
        Container container = created.container();
        Sandbox sandbox = Sandbox.unborn(container.id());
        List<Endpoint> placeholders = created.networks().stream()
                .filter(network -> !network.subnets().isEmpty())
                .map(FirstEnvironment::placeholderOn)
                .toList();
        DockerState others =
                ignoresHealth ? inventory.docker().withEach(other -> other.with(Health.HEALTHY)) : inventory.docker();
        Desired desired = policies.apply(inventory.with(
                new HeldContainer(container.beforeFirstProcess(sandbox, placeholders), created.networks())
                        .addedTo(others)));

        Set<String> targets = desired.links().stream()
                .filter(link -> link.container().equals(container.name()))
                .flatMap(link -> Stream.ofNullable(link.target()))
                .collect(Collectors.toSet());
        return new FirstEnvironment(
                desired.in(sandbox, EnvFile.class).stream()
                        .findFirst()
                        .map(EnvFile::variables)
                        .orElse(Map.of()),
                desired.problems().stream()
                        .filter(problem -> isAwaited(problem, container))
                        .toList(),
                inventory.docker().containers().stream()
                        .filter(other ->
                                targets.contains(other.name()) && !other.id().equals(container.id()))
                        .flatMap(other -> Stream.ofNullable(other.sandbox()))
                        .toList(),
                desired.leases().stream()
                        .filter(lease ->
                                lease.key() == Key.SERVICE && lease.container().equals(container.name()))
                        .map(Lease::withoutHolder)
                        .toList());
    }

    /** No container has a subnet's own address, so this one displaces none. */
    private static Endpoint placeholderOn(Network network) {
        return Endpoint.of(
                network.id(),
                null,
                Stream.of(Family.values())
                        .flatMap(family -> network.blocks().stream()
                                .filter(block -> block.family() == family)
                                .limit(1))
                        .map(Cidr::network)
                        .toList());
    }

    private static boolean isAwaited(Problem problem, Container container) {
        Key key = problem.source().key();
        return container.name().equals(problem.container())
                && problem.severity() == Problem.Severity.PENDING
                && MAY_PASS.contains(problem.code())
                && key != null
                && LINKING.contains(key);
    }

    /** Leaves out the variables, which may contain secrets. */
    @Override
    public String toString() {
        return variables.size() + " variables";
    }
}
