package dev.netmoor.reconciler.dryrun.snapshot;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.reconciler.dryrun.HostState;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;

/**
 * A host state without secrets.
 *
 * @param problems the sources' problems at that time, such as an unreachable dockerd
 */
public record Snapshot(Instant takenAt, HostState hostState, List<Problem> problems) {
    /** The patterns select the labels whose values are kept, in addition to those that netmoor uses. */
    public record Request(@JsonProperty("keepLabels") List<String> keepLabels) {
        public Request {
            keepLabels = keepLabels == null
                    ? List.of()
                    : keepLabels.stream().filter(Objects::nonNull).toList();
        }
    }

    public Snapshot {
        problems = List.copyOf(problems);
    }

    public static Snapshot of(HostState hostState, List<Problem> problems, Request request) {
        List<Glob> kept = request.keepLabels().stream().map(Glob::new).toList();
        return new Snapshot(Instant.now().truncatedTo(ChronoUnit.SECONDS), new Redaction(kept).of(hostState), problems);
    }
}
