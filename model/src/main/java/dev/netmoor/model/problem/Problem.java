package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Explains why something that a user asked for is not in force. Logic reads the code and the source. The place, the
 * cause and the cure are only for people.
 *
 * @param container the name of the affected container, or null for the host
 * @param place where the user should look, such as "label netmoor.links" or "policy.yaml:12"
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
        /** The problem is only information: everything that the user asked for is in force. */
        NOTICE("notice"),
        /** netmoor is waiting for something, such as a peer. The user does not have to act. */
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

    /** Earlier releases used these fixed places, and a dry run on their snapshots must still tell them apart. */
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

    /** Returns the container, the place and the cause as one line. */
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
