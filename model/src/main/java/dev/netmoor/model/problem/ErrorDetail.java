package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonProperty;

/** What went wrong in the kernel or a file, and what an operator can do about it. */
public record ErrorDetail(
        @JsonProperty("cause") String cause,
        @JsonProperty("cure") String cure) {
    @Override
    public String toString() {
        return cause + "; " + cure;
    }
}
