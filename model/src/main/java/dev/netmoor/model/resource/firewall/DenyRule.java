package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Drops some connections of an address that has a {@link DenyFilter}, whatever allows them. The deny rules of one filter
 * never overlap.
 *
 * @param peer the other end, or null for any address of the host
 */
public record DenyRule(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address,
        @JsonProperty("peer") @Nullable AddressRange peer,
        @JsonProperty("traffic") Traffic traffic)
        implements Resource {

    @Override
    public Kind kind() {
        return Kind.DENY_RULE;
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
        String other = peer == null ? "the host" : peer.toString();
        return "deny " + traffic + " from "
                + (direction == Direction.INBOUND ? other + " to " + address : address + " to " + other);
    }
}
