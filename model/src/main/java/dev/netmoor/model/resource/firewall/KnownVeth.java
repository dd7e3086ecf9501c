package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * Lets root's processes on the host connect through a bridge port while inbound traffic is closed. docker-proxy is such a
 * process, so a port is opened only together with the {@link ClosedPort}s of its container.
 */
public record KnownVeth(@JsonProperty("port") String port) implements Resource {

    @Override
    public Kind kind() {
        return Kind.KNOWN_VETH;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "let the host connect through " + port;
    }
}
