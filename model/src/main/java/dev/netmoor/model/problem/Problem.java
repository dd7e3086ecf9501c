package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Why something that was asked for is not in force. Logic reads the code and the source; the place, the cause and
 * the cure are only for people.
 *
 * @param container the name of the container that it concerns, or null for the host
 * @param place where to look, such as "label netmoor.links" or "policy.yaml:12"
 */
public record Problem(
        @JsonProperty("severity") Severity severity,
        @JsonProperty("code") ProblemCode code,
        @JsonProperty("container") @Nullable String container,
        @JsonProperty("source") ProblemSource source,
        @JsonProperty("place") String place,
        @JsonProperty("cause") String cause,
        @JsonProperty("cure") String cure) {
    public enum Severity {
        /** Worth knowing, though everything that netmoor was asked for is in force. */
        NOTICE("notice"),
        /** Waits for something that may yet come, such as a peer. Nobody has to act. */
        PENDING("pending"),
        ERROR("error");

        private final String wireName;

        Severity(String wireName) {
            this.wireName = wireName;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    /** Snapshots and daemons of earlier releases give no code and no source. */
    @JsonCreator
    static Problem read(
            @JsonProperty("severity") Severity severity,
            @JsonProperty("code") @Nullable ProblemCode code,
            @JsonProperty("container") @Nullable String container,
            @JsonProperty("source") @Nullable ProblemSource source,
            @JsonProperty("place") String place,
            @JsonProperty("cause") String cause,
            @JsonProperty("cure") String cure) {
        return new Problem(
                severity,
                code == null ? ProblemCode.UNKNOWN : code,
                container,
                source == null ? ProblemSource.of(typeInEarlierReleases(place)) : source,
                place,
                cause,
                cure);
    }

    /** Those releases used these fixed places, which a dry run on one of their snapshots must still tell apart. */
    private static ProblemSource.Type typeInEarlierReleases(@Nullable String place) {
        return switch (String.valueOf(place)) {
            case "Docker" -> ProblemSource.Type.DOCKER;
            case "store" -> ProblemSource.Type.STORE;
            case "host" -> ProblemSource.Type.HOST;
            default -> ProblemSource.Type.UNKNOWN;
        };
    }

    public Problem withSeverity(Severity other) {
        return new Problem(other, code, container, source, place, cause, cure);
    }

    public Problem withText(String newPlace, String newCause, String newCure) {
        return new Problem(severity, code, container, source, newPlace, newCause, newCure);
    }

    /** The container, the place and the cause, as one line. */
    public String summary() {
        return (container == null ? "" : container + ": ") + place + ": " + cause;
    }

    public boolean isError() {
        return severity == Severity.ERROR;
    }

    @Override
    public String toString() {
        return summary() + "; " + cure;
    }
}
