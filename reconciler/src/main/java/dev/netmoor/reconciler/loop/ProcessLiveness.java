package dev.netmoor.reconciler.loop;

import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks with the kernel that the containers which Docker reports as running still run. The kernel knows of an exit
 * first.
 */
final class ProcessLiveness {
    /** A container younger than this may have exited before its process was first checked. */
    private static final Duration STARTUP_GRACE = Duration.ofSeconds(10);

    private final Kernel kernel;

    private List<Container> lastReported = List.of();

    /** The containers that Docker reports as running, and whose process existed at the last check. */
    private final Set<Sandbox> alive = new HashSet<>();

    /** The other containers that Docker reports as running. */
    private final Set<Sandbox> missing = new HashSet<>();

    /** The containers whose process was found at least once. If one of these disappears, it has simply exited. */
    private final Set<Sandbox> everFound = new HashSet<>();

    /**
     * The containers with a firewall whose process was never found. They count as running so that they keep the
     * firewall.
     */
    private final Set<Sandbox> presumedRunning = new HashSet<>();

    private boolean undecided;

    ProcessLiveness(Kernel kernel) {
        this.kernel = kernel;
    }

    /**
     * Returns whether the container's process has exited. This works before Docker reports the exit, and while Docker
     * is down.
     */
    boolean hasEnded(Sandbox sandbox) {
        if (alive.contains(sandbox)) {
            check(sandbox);
        }
        return missing.contains(sandbox) && !presumedRunning.contains(sandbox);
    }

    /**
     * A container that exits after its last check leaves a veth without a known owner. If the container still counted as
     * running, netmoor would close every such veth on its bridge, including those of containers that are starting.
     *
     * @return whether a container of the inventory has exited, so that the inventory must be built again
     */
    boolean noticesExitBehindUnclaimedPort(Inventory inventory) {
        List<BridgePort> ports = inventory.host().bridgePorts();
        if (ports.stream().noneMatch(BridgePort::isUnclaimed)) {
            return false;
        }
        Set<String> withPorts = ports.stream().map(BridgePort::container).collect(Collectors.toSet());
        return inventory.docker().sandboxes().stream()
                .anyMatch(sandbox -> sandbox.ownNetwork() && !withPorts.contains(sandbox.id()) && hasEnded(sandbox));
    }

    /** Looks again for the processes that were not found. */
    void recheckMissing() {
        List.copyOf(missing).forEach(this::check);
    }

    private void check(Sandbox sandbox) {
        boolean running = mayBeRunning(sandbox);
        (running ? alive : missing).add(sandbox);
        (running ? missing : alive).remove(sandbox);
    }

    private void follow(List<Container> reported) {
        Delta<Container> delta = Delta.between(lastReported, reported);
        lastReported = reported;
        Set<Sandbox> gone = sandboxesOf(delta.gone());
        Set<Sandbox> come = sandboxesOf(delta.come());
        for (Sandbox ended : Sets.difference(gone, come)) {
            Stream.of(alive, missing, everFound, presumedRunning).forEach(known -> known.remove(ended));
        }
        Sets.difference(come, gone).forEach(this::check);
    }

    private static Set<Sandbox> sandboxesOf(Collection<Container> containers) {
        return containers.stream()
                .flatMap(container -> Stream.ofNullable(container.sandbox()))
                .collect(Collectors.toSet());
    }

    /**
     * Returns Docker's state with the containers that have exited marked as stopped.
     *
     * @param current whether Docker is reachable
     * @param policies used to find out which containers have a firewall
     */
    DockerState confirm(DockerState reported, boolean current, Function<DockerState, Desired> policies) {
        follow(reported.containers());
        presumedRunning.removeIf(everFound::contains);
        undecided = false;
        if (missing.isEmpty()) {
            return reported;
        }
        List<Container> unseen =
                reported.containers().stream().filter(this::wasNeverFound).toList();
        if (current && !unseen.isEmpty()) {
            Set<String> guarded =
                    policies.apply(withMissingStopped(reported, this::wasNeverFound)).restrictions().stream()
                            .flatMap(restriction ->
                                    Stream.ofNullable(restriction.provenance().container()))
                            .collect(Collectors.toSet());
            for (Container container : unseen) {
                if (guarded.contains(container.name())) {
                    if (isPastStartupGrace(container)) {
                        presumedRunning.add(container.sandbox());
                    } else {
                        undecided = true;
                    }
                }
            }
        }
        return withMissingStopped(reported, container -> presumedRunning.contains(container.sandbox()));
    }

    /**
     * Returns whether a container with a firewall is too young to tell if it has exited or is in another PID namespace.
     */
    boolean isUndecided() {
        return undecided;
    }

    Stream<Problem> problems(DockerState current) {
        return (missing.isEmpty() ? Stream.<Container>empty() : current.containers().stream())
                .filter(container -> wasNeverFound(container) && isPastStartupGrace(container))
                .map(container -> Provenance.DOCKER
                        .forContainer(container.name())
                        .pending(
                                ProblemCode.PROCESS_NOT_FOUND,
                                "Docker reports the container running, but netmoor finds no such process",
                                "if this persists, run netmoor on Docker's own host and in its PID namespace"));
    }

    private DockerState withMissingStopped(DockerState reported, Predicate<Container> spared) {
        return reported.withEach(
                container -> isMissing(container) && !spared.test(container) ? container.stopped() : container);
    }

    private boolean isMissing(Container container) {
        return missing.contains(container.sandbox());
    }

    private boolean wasNeverFound(Container container) {
        return isMissing(container) && !everFound.contains(container.sandbox());
    }

    private static boolean isPastStartupGrace(Container container) {
        return container.startedAt().plus(STARTUP_GRACE).isBefore(Instant.now());
    }

    /** A failed check counts as running. Reconciling that container reports the failure. */
    private boolean mayBeRunning(Sandbox sandbox) {
        try {
            boolean running = kernel.isRunning(sandbox);
            if (running) {
                everFound.add(sandbox);
            }
            return running;
        } catch (ActuatorException unknown) {
            return true;
        }
    }
}
