package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Drops, and counts, an address's traffic in one direction, unless an {@link Allowance} covers it. */
public record Guard(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.GUARD;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "drop other " + direction + " traffic of " + address;
    }
}
