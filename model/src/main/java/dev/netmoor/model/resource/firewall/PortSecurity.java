package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * Limits a bridge port to its bound addresses in one direction, so that a container cannot evade a {@link DefaultDeny}
 * with another address.
 */
public record PortSecurity(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.PORT_SECURITY;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "drop " + direction + " traffic of other addresses on " + port;
    }
}
