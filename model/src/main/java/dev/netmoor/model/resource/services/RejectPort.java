package dev.netmoor.model.resource.services;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Refuses connections to a port of the host at once, whatever its own firewall would do. */
public record RejectPort(@JsonProperty("front") Binding front) implements Resource {
    @Override
    public Kind kind() {
        return Kind.REJECT_PORT;
    }

    @Override
    public Object key() {
        return front;
    }

    @Override
    public String toString() {
        return "refuse " + front;
    }
}
