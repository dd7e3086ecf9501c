package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** The subnet of a cluster network. Packets within it keep their source address, also between nodes. */
public record SharedSubnet(@JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.SHARED_SUBNET;
    }

    @Override
    public Object key() {
        return block;
    }

    @Override
    public String toString() {
        return "shared subnet " + block;
    }
}
