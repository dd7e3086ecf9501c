package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonValue;

/** Whether a running container can take requests. A container without a health check is healthy. */
public enum Health {
    HEALTHY("healthy"),
    STARTING("starting"),
    UNHEALTHY("unhealthy"),
    PAUSED("paused");

    private final String wireName;

    Health(String wireName) {
        this.wireName = wireName;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}
