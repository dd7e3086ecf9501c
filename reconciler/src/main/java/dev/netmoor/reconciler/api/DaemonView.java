package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * Identifies the running daemon.
 *
 * @param startedAt the start time in RFC 3339 format
 */
public record DaemonView(
        @JsonProperty("version") String version,
        @JsonProperty("hostname") String hostname,
        @JsonProperty("startedAt") String startedAt) {}
