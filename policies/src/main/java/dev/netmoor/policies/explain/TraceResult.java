package dev.netmoor.policies.explain;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Provenance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether a connection would be made, and why.
 *
 * @param path the addresses between which the connection is really made
 * @param notInForce the settings that affect the connection and that the kernel does not hold
 * @param reasons the decisions that the connection meets, in order. If it is blocked, the last one blocks it
 */
public record TraceResult(
        @JsonProperty("allowed") boolean allowed,
        @JsonProperty("path") String path,
        @JsonProperty("notInForce") List<Gap> notInForce,
        @JsonProperty("reasons") List<Reason> reasons) {
    /**
     * One setting, or one rule of Docker's or the kernel's, that affects the connection.
     *
     * @param container whose setting it is, if anyone's
     */
    public record Reason(
            @JsonProperty("allows") boolean allows,
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("place") String place,
            @JsonProperty("text") String text) {
        @Override
        public String toString() {
            return Provenance.of(container, place) + ": " + text;
        }
    }

    /** A difference between a setting and the kernel. */
    public record Gap(
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("place") String place,
            @JsonProperty("text") String text) {
        @Override
        public String toString() {
            return Provenance.of(container, place) + ": " + text;
        }
    }

    public TraceResult {
        notInForce = List.copyOf(notInForce);
        reasons = List.copyOf(reasons);
    }
}
