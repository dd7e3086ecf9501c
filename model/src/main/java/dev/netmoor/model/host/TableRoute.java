package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.routes.Route;

/**
 * A route in a table other than main and local.
 *
 * @param throwsBack whether it is a "throw" route, which continues the lookup at the next rule
 */
public record TableRoute(
        @JsonProperty("table") long table,
        @JsonProperty("route") Route route,
        @JsonProperty("throwsBack") boolean throwsBack) {}
