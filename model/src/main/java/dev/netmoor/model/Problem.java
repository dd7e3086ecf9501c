package dev.netmoor.model;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * Why something that was asked for is not in force.
 *
 * @param container the name of the container that it concerns, or null for the host
 * @param place where to look, such as "label netmoor.links" or "policy.yaml:12"
 */
public record Problem(
        @JsonProperty("severity") Severity severity,
        @JsonProperty("container") @Nullable String container,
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

    public static Problem error(@Nullable String container, String place, String cause, String cure) {
        return new Problem(Severity.ERROR, container, place, cause, cure);
    }

    public static Problem pending(@Nullable String container, String place, String cause, String cure) {
        return new Problem(Severity.PENDING, container, place, cause, cure);
    }

    public static Problem notice(@Nullable String container, String place, String cause, String cure) {
        return new Problem(Severity.NOTICE, container, place, cause, cure);
    }

    public boolean isError() {
        return severity == Severity.ERROR;
    }

    @Override
    public String toString() {
        return (container == null ? "" : container + ": ") + place + ": " + cause + "; " + cure;
    }
}
