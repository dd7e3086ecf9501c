package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** The address of a node in the cluster. */
public record TunnelEndpoint(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.TUNNEL_ENDPOINT;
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
