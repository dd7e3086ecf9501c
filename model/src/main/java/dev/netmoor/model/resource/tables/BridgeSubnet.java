package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Assigns a subnet to a bridge, for source address checks that cannot use the host's routes. */
public record BridgeSubnet(
        @JsonProperty("bridge") String bridge,
        @JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.BRIDGE_SUBNET;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "subnet " + block + " behind " + bridge;
    }
}
