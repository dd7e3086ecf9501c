package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;

/** Refuses connections to a port of the host at once, whatever its own firewall would do. */
public record Refusal(@JsonProperty("front") Binding front) implements Resource {
    @Override
    public Kind kind() {
        return Kind.REFUSAL;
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
