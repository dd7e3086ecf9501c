package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Holds a bridge port to its pinned addresses in one direction, so that no other address gets round a {@link DefaultDeny}. */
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
