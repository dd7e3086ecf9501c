package dev.netmoor.model.resource.services;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * A virtual IP, which only this host and its containers can reach. Connections that match no {@link BackendBuckets} are
 * rejected.
 */
public record VirtualAddress(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.VIP;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public String toString() {
        return "virtual IP " + address;
    }
}
