package dev.netmoor.model.resource.tables;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Tells our rules that containers live behind this device, so that they can tell inside from outside. */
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
