package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change that was made. A run of ports is one change.
 *
 * @param id grows with each change, also across restarts
 * @param repair true if it undid drift, false if it followed a change of intent
 * @param inContainer where it was made; null for the host
 * @param container whose setting caused it; null for the host's own
 */
public record AppliedView(
        @JsonProperty("id") long id,
        @JsonProperty("time") String time,
        @JsonProperty("repair") boolean repair,
        @JsonProperty("action") Change.Action action,
        @JsonProperty("kind") Kind kind,
        @JsonProperty("inContainer") @Nullable String inContainer,
        @JsonProperty("before") @Nullable String before,
        @JsonProperty("after") @Nullable String after,
        @JsonProperty("container") @Nullable String container,
        @JsonProperty("cause") String cause) {

    /** {@code GET /v1/changes}, oldest first. */
    public record Recent(@JsonProperty("changes") List<AppliedView> changes) {}

    /** The changes of one pass, numbered from {@code firstId}. */
    public static List<AppliedView> of(List<AppliedChange> pass, long firstId, Instant time) {
        List<AppliedView> views = new ArrayList<>();
        for (RangeGroup<AppliedChange> run : RangeGroup.of(
                pass,
                applied -> applied.change().before(),
                applied -> applied.change().after(),
                applied -> List.of(applied.repair(), applied.change().provenance()))) {
            Change change = run.first().change();
            views.add(new AppliedView(
                    firstId + views.size(),
                    time.truncatedTo(ChronoUnit.MILLIS).toString(),
                    run.first().repair(),
                    change.action(),
                    change.resource().kind(),
                    run.first().container(),
                    run.before(),
                    run.after(),
                    change.provenance().container(),
                    change.provenance().place()));
        }
        return views;
    }
}
