package dev.netmoor.policies.explain;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether a connection would be made, and why.
 *
 * @param path where it really leads, in addresses
 * @param notInForce the settings that bear on it and that the kernel does not hold
 * @param reasons what it meets on its way, in order. If it is blocked, the last one does that.
 */
public record TraceResult(
        @JsonProperty("allowed") boolean allowed,
        @JsonProperty("path") String path,
        @JsonProperty("notInForce") List<Gap> notInForce,
        @JsonProperty("reasons") List<Reason> reasons) {
    /**
     * One setting, or one habit of Docker's, that bears on it.
     *
     * @param container whose setting it is, if anyone's
     */
    public record Reason(
            @JsonProperty("allows") boolean allows,
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("place") String place,
            @JsonProperty("text") String text) {
        static Reason of(boolean allows, Provenance cause, String text) {
            return new Reason(allows, cause.container(), cause.place(), text);
        }

        static Reason ofDocker(boolean allows, String text) {
            return new Reason(allows, null, "Docker", text);
        }

        /** A reason keeps only the container and the place of its cause. */
        Provenance cause() {
            return Provenance.of(container, place);
        }

        @Override
        public String toString() {
            return cause() + ": " + text;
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

    static String path(TraceEnd client, TraceEnd server, Traffic traffic) {
        return client + " -> " + server + (traffic.asPorts().isPresent() ? " port " : " ") + traffic;
    }

    /** Nothing after the first obstacle matters. */
    static TraceResult of(String path, List<Reason> met) {
        int passed = (int) met.stream().takeWhile(Reason::allows).count();
        return new TraceResult(passed == met.size(), path, List.of(), met.subList(0, Math.min(passed + 1, met.size())));
    }
}
