package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourcePair;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A desired resource beside the observed one. A range of ports counts as one resource.
 *
 * @param onHost false if the resource is in the container's own namespaces
 * @param cause the setting that asks for the resource, or null if none does
 */
public record ResourceView(
        @JsonProperty("kind") Kind kind,
        @JsonProperty("onHost") boolean onHost,
        @JsonProperty("state") Status state,
        @JsonProperty("desired") @Nullable String desired,
        @JsonProperty("observed") @Nullable String observed,
        @JsonProperty("cause") @Nullable String cause) {

    /** Clients cannot derive this by comparing the two texts, because those omit secrets. */
    public enum Status {
        PRESENT("present"),
        MISSING("missing"),
        DIFFERENT("different"),
        UNWANTED("unwanted"),
        /** The resource could not be read. The observed text is from the last successful read. */
        UNKNOWN("unknown");

        private final String wireName;

        Status(String wireName) {
            this.wireName = wireName;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    static List<ResourceView> of(Scope scope, List<ResourcePair> pairs, Observed observed) {
        return RangeGroup.of(
                        pairs,
                        ResourcePair::observed,
                        ResourcePair::desired,
                        pair -> Arrays.asList(pair.provenance(), statusOf(pair, observed)))
                .stream()
                .map(run -> new ResourceView(
                        run.first().resource().kind(),
                        scope == Scope.HOST,
                        statusOf(run.first(), observed),
                        run.after(),
                        run.before(),
                        Optional.ofNullable(run.first().provenance())
                                .map(Provenance::place)
                                .orElse(null)))
                .toList();
    }

    private static Status statusOf(ResourcePair pair, Observed observed) {
        if (observed.unreadable().containsKey(pair.resource().kind().subsystem())) {
            return Status.UNKNOWN;
        }
        if (pair.desired() == null) {
            return Status.UNWANTED;
        }
        if (pair.observed() == null) {
            return Status.MISSING;
        }
        return pair.desired().equals(pair.observed()) ? Status.PRESENT : Status.DIFFERENT;
    }
}
