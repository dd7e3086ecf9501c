package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Drops and counts an address's traffic in one direction, unless an {@link AllowRule} matches it. */
public record DefaultDeny(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DEFAULT_DENY;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "drop other " + direction + " traffic of " + address;
    }
}
