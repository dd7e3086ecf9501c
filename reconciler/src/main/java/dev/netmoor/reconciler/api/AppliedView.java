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
 * A change that was applied. A range of ports counts as one change.
 *
 * @param id increases with each change, also across restarts
 * @param repair true if the change undid drift, false if it followed a change of the desired state
 * @param inContainer the container in which it was applied, or null for the host
 * @param container the container whose setting caused it, or null for a host setting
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

    /** The response of {@code GET /v1/changes}, with the oldest change first. */
    public record Recent(@JsonProperty("changes") List<AppliedView> changes) {}

    /** Converts the changes of one pass, and numbers them from {@code firstId}. */
    public static List<AppliedView> of(List<AppliedChange> pass, long firstId, Instant time) {
        String timestamp = time.truncatedTo(ChronoUnit.MILLIS).toString();
        List<AppliedView> views = new ArrayList<>();
        for (RangeGroup<AppliedChange> run : RangeGroup.of(
                pass,
                applied -> applied.change().before(),
                applied -> applied.change().after(),
                applied -> List.of(applied.repair(), applied.change().provenance()))) {
            Change change = run.first().change();
            views.add(new AppliedView(
                    firstId + views.size(),
                    timestamp,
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
