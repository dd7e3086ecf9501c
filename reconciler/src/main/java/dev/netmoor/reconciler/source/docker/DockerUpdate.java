package dev.netmoor.reconciler.source.docker;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The current state of dockerd.
 *
 * @param dockerState null while dockerd is unreachable
 * @param problems why dockerd is unreachable, or which containers it fails to inspect
 */
public record DockerUpdate(@Nullable DockerState dockerState, List<Problem> problems) {
    public DockerUpdate {
        problems = List.copyOf(problems);
    }
}
