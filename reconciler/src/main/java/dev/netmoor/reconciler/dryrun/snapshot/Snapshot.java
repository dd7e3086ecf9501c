package dev.netmoor.reconciler.dryrun.snapshot;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.reconciler.dryrun.HostState;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A host state without secrets.
 *
 * @param problems the sources' problems at that time, such as an unreachable dockerd
 * @param flows null unless the request asked for them
 */
public record Snapshot(
        Instant takenAt,
        HostState hostState,
        List<Problem> problems,
        @Nullable FlowHistory flows) {
    /** The patterns select the labels whose values are kept, in addition to those that netmoor uses. */
    public record Request(
            @JsonProperty("keepLabels") List<String> keepLabels,
            @JsonProperty("flows") boolean flows) {
        public Request {
            keepLabels = keepLabels == null
                    ? List.of()
                    : keepLabels.stream().filter(Objects::nonNull).toList();
        }

        /** Asks for a snapshot without flows. */
        public Request(List<String> keepLabels) {
            this(keepLabels, false);
        }
    }

    public Snapshot {
        problems = List.copyOf(problems);
    }

    public static Snapshot of(
            HostState hostState, List<Problem> problems, Request request, Supplier<FlowHistory> flows) {
        List<Glob> kept = request.keepLabels().stream().map(Glob::new).toList();
        return new Snapshot(
                Instant.now().truncatedTo(ChronoUnit.SECONDS),
                new Redaction(kept).of(hostState),
                problems,
                request.flows() ? flows.get() : null);
    }
}
