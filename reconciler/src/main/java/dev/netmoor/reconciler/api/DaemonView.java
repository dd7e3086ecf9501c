package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * Which daemon this is.
 *
 * @param startedAt as RFC 3339 writes it
 */
public record DaemonView(
        @JsonProperty("version") String version,
        @JsonProperty("hostname") String hostname,
        @JsonProperty("startedAt") String startedAt) {}
