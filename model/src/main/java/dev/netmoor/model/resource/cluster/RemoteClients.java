package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Addresses on another node of a network with {@code icc} off. That node decides which connections they may open. */
public record RemoteClients(@JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.REMOTE_CLIENTS;
    }

    @Override
    public Object key() {
        return block;
    }

    @Override
    public String toString() {
        return "clients " + block + " on another node";
    }
}
