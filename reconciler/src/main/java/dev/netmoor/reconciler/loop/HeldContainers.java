package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;

/** Adds to Docker's reports the containers that only the runtime has described so far. */
final class HeldContainers {
    /** This is far longer than runc takes from "create" to "start". */
    private static final Duration CREATION_GRACE = Duration.ofMinutes(2);

    private final Kernel kernel;
    private final Map<String, HeldContainer> byId = new LinkedHashMap<>();

    HeldContainers(Kernel kernel) {
        this.kernel = kernel;
    }

    void add(HeldContainer held) {
        byId.put(held.container().id(), held);
    }

    /** Forgets a container once Docker reports the same run of it, or once that run has ended. */
    DockerUpdate addedTo(DockerUpdate update) {
        DockerState state = update.dockerState();
        if (state == null || byId.isEmpty()) {
            return update;
        }
        state.containers()
                .forEach(reported -> byId.computeIfPresent(
                        reported.id(), (id, held) -> supersedes(reported, held.container()) ? null : held));
        byId.values().removeIf(held -> hasEnded(held.container()));
        for (HeldContainer held : byId.values()) {
            state = held.addedTo(state);
        }
        return new DockerUpdate(state, update.problems());
    }

    private static boolean supersedes(Container reported, Container held) {
        Sandbox ours = held.sandbox();
        Sandbox theirs = reported.sandbox();
        return ours == null || (theirs != null && theirs.pid() == ours.pid());
    }

    private boolean hasEnded(Container held) {
        Sandbox sandbox = held.sandbox();
        try {
            return sandbox == null
                    ? held.startedAt().plus(CREATION_GRACE).isBefore(Instant.now())
                    : !kernel.isRunning(sandbox);
        } catch (ActuatorException unknown) {
            return false;
        }
    }
}
