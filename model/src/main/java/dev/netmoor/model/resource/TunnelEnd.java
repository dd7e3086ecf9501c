package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;

/** The address of one of the cluster's hosts. */
public record TunnelEnd(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.TUNNEL_END;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public String toString() {
        return "cluster host " + address;
    }
}
