package dev.netmoor.reconciler.source.docker;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of dockerd now.
 *
 * @param dockerState null while dockerd cannot be reached
 * @param problems why it cannot, or which containers it does not answer for
 */
public record DockerUpdate(@Nullable DockerState dockerState, List<Problem> problems) {
    public DockerUpdate {
        problems = List.copyOf(problems);
    }
}
