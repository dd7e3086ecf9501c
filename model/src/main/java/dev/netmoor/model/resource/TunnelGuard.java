package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Traffic;

/** Drops tunnel packets, but for those that come from a {@link TunnelEnd} and not from a container. */
public record TunnelGuard(@JsonProperty("traffic") Traffic traffic) implements Resource {
    @Override
    public Kind kind() {
        return Kind.TUNNEL_GUARD;
    }

    @Override
    public Object key() {
        return traffic;
    }

    @Override
    public String toString() {
        return "accept " + traffic + " only from the cluster's hosts";
    }
}
