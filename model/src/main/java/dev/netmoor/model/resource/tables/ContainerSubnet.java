package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Marks a subnet as belonging to containers, so that the fixed rules can tell inside from outside. */
public record ContainerSubnet(@JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.SUBNET;
    }

    @Override
    public Object key() {
        return block;
    }

    @Override
    public String toString() {
        return "known subnet " + block;
    }
}
