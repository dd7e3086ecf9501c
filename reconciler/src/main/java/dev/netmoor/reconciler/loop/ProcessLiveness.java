package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks Docker's word that a container runs against the kernel, which knows of its end sooner. */
final class ProcessLiveness {
    /** A container that is younger may have ended before we first looked. */
    private static final Duration STARTUP_GRACE = Duration.ofSeconds(10);

    private final Kernel kernel;

    /** Whether the process of each container that Docker calls running was there when we last looked. */
    private final Map<Sandbox, Boolean> alive = new HashMap<>();

    /** Those whose process we have found at least once. That one of them is gone is no sign of a wrong set-up. */
    private final Set<Sandbox> everFound = new HashSet<>();

    /** Those that have a firewall, and count as running on Docker's word alone so that they keep it. */
    private final Set<Sandbox> presumedRunning = new HashSet<>();

    private boolean undecided;

    ProcessLiveness(Kernel kernel) {
        this.kernel = kernel;
    }

    /** Looks whether a container's process has ended, which we can know before Docker says so, or while it is away. */
    boolean hasEnded(Sandbox sandbox) {
        return !presumedRunning.contains(sandbox)
                && Boolean.FALSE.equals(alive.computeIfPresent(sandbox, (same, was) -> was && mayBeRunning(sandbox)));
    }

    void invalidate() {
        alive.clear();
    }

    /**
     * The same engine, in which the containers that have ended are stopped.
     *
     * @param current whether Docker answers now
     * @param policies tell which containers have a firewall
     */
    DockerState confirm(DockerState reported, boolean current, Function<DockerState, Desired> policies) {
        Set<Sandbox> running = Set.copyOf(reported.sandboxes());
        Stream.of(alive.keySet(), everFound, presumedRunning).forEach(known -> known.retainAll(running));
        reported.sandboxes().forEach(sandbox -> alive.computeIfAbsent(sandbox, this::mayBeRunning));
        presumedRunning.removeAll(everFound);
        undecided = false;
        List<Container> unseen =
                reported.containers().stream().filter(this::wasNeverFound).toList();
        if (current && !unseen.isEmpty()) {
            Set<String> guarded = policies.apply(withMissingStopped(reported, this::wasNeverFound)).restrictions().stream()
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

    /** Whether a container with a firewall is too young to say if it has ended or cannot be seen. */
    boolean isUndecided() {
        return undecided;
    }

    Stream<Problem> problems(DockerState current) {
        return current.containers().stream()
                .filter(container -> wasNeverFound(container) && isPastStartupGrace(container))
                .map(container -> Provenance.DOCKER
                        .forContainer(container.name())
                        .pending(
                                ProblemCode.PROCESS_NOT_FOUND,
                                "it is said to run, but netmoor finds no such process",
                                "if that lasts, run netmoor on Docker's own host and in its PID namespace"));
    }

    private DockerState withMissingStopped(DockerState reported, Predicate<Container> spared) {
        return reported.withEach(
                container -> isMissing(container) && !spared.test(container) ? container.stopped() : container);
    }

    private boolean isMissing(Container container) {
        return Boolean.FALSE.equals(alive.get(container.sandbox()));
    }

    private boolean wasNeverFound(Container container) {
        return isMissing(container) && !everFound.contains(container.sandbox());
    }

    private static boolean isPastStartupGrace(Container container) {
        return container.startedAt().plus(STARTUP_GRACE).isBefore(Instant.now());
    }

    /** Unknown is not ended. The visit to that container reports what is wrong. */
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
