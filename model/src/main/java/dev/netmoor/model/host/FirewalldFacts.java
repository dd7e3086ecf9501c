package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/**
 * What netmoor knows of a firewalld whose rules are loaded on this host.
 *
 * @param zone the zone for devices that have containers behind them, or null until firewalld has answered
 * @param obstacle why netmoor cannot use firewalld now, or null if it can
 */
public record FirewalldFacts(
        @JsonProperty("zone") @Nullable String zone,
        @JsonProperty("obstacle") @Nullable ErrorDetail obstacle) {
    /** dockerd creates this zone for its bridges, if firewalld runs when dockerd starts. It accepts every packet. */
    public static final String DOCKER_ZONE = "docker";

    /** This zone is built into firewalld, and also accepts every packet. */
    public static final String TRUSTED_ZONE = "trusted";
}
