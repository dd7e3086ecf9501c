package dev.netmoor.reconciler.doctor;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import org.jspecify.annotations.Nullable;

/**
 * One result of a check.
 *
 * @param cure null if the check passed
 */
public record Finding(
        @JsonProperty("check") String check,
        @JsonProperty("verdict") Verdict verdict,
        @JsonProperty("message") String message,
        @JsonProperty("cure") @Nullable String cure) {
    public enum Verdict {
        OK("ok"),
        /** The check's input could not be read. */
        SKIPPED("skipped"),
        /** Something deserves a look, and may well be intended. */
        NOTICE("notice"),
        /** Something may fail, now or soon. */
        WARNING("warning"),
        ERROR("error");

        private final String wireName;

        Verdict(String wireName) {
            this.wireName = wireName;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    public boolean needsAction() {
        return verdict == Verdict.WARNING || verdict == Verdict.ERROR;
    }
}
