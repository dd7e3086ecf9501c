package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonProperty;

/** What went wrong in the kernel or a file, and what an operator can do about it. */
public record ErrorDetail(
        @JsonProperty("cause") String cause,
        @JsonProperty("cure") String cure) {
    /** Names only the class of the failure, because its message may hold a secret. The caller logs the rest. */
    public static ErrorDetail ofBug(Throwable bug) {
        return new ErrorDetail(
                "netmoor failed unexpectedly (" + bug.getClass().getSimpleName() + ")",
                "report this bug, with the log");
    }

    @Override
    public String toString() {
        return cause + "; " + cure;
    }
}
