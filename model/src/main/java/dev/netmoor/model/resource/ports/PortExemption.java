package dev.netmoor.model.resource.ports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Leaves one address and port to a host process, although the port is published on all addresses. */
public record PortExemption(@JsonProperty("listener") Binding listener) implements Resource {
    @Override
    public Kind kind() {
        return Kind.PORT_EXEMPTION;
    }

    @Override
    public Object key() {
        return listener;
    }

    @Override
    public String toString() {
        return "port " + listener + " stays with the host";
    }
}
