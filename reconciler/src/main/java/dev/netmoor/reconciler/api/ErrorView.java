package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;

/** The body of every HTTP reply that is not a success. */
public record ErrorView(
        @JsonProperty("cause") String cause,
        @JsonProperty("cure") String cure) {}
