package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Drops tunnel packets unless they come from a {@link TunnelEndpoint} and not from a container. */
public record TunnelFilter(@JsonProperty("traffic") Traffic traffic) implements Resource {
    @Override
    public Kind kind() {
        return Kind.TUNNEL_FILTER;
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
