package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.routes.Route;

/**
 * A route in a table other than the main and the local one.
 *
 * @param throwsBack whether it is of the type "throw", which passes the lookup on to the next rule
 */
public record TableRoute(
        @JsonProperty("table") long table,
        @JsonProperty("route") Route route,
        @JsonProperty("throwsBack") boolean throwsBack) {}
