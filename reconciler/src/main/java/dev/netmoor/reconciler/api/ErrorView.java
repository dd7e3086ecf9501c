package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;

/** The body of every HTTP error response. */
public record ErrorView(
        @JsonProperty("cause") String cause,
        @JsonProperty("cure") String cure) {}
