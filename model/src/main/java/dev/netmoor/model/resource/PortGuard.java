package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;

/** Holds a bridge port to its pinned addresses in one direction, so that no other address gets round a {@link Guard}. */
public record PortGuard(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.PORT_GUARD;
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
