package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Marks a device as leading to containers, so that the fixed rules can tell inside from outside. */
public record ContainerBridge(@JsonProperty("name") String name) implements Resource {
    @Override
    public Kind kind() {
        return Kind.BRIDGE;
    }

    @Override
    public Object key() {
        return name;
    }

    @Override
    public String toString() {
        return "known bridge " + name;
    }
}
