package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Keeps clients beyond this host from a port on which docker-proxy listens. */
public record ClosedPort(@JsonProperty("at") Binding at) implements Resource {

    @Override
    public Kind kind() {
        return Kind.CLOSED_PORT;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "close docker-proxy " + at + " to the outside";
    }
}
