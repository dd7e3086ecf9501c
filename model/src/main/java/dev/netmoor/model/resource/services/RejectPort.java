package dev.netmoor.model.resource.services;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Rejects connections to a host port at once, whatever the host's own firewall would do. */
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
