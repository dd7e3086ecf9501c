package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Exempts some connections and their replies from a {@link DefaultDeny}. The allow rules of one default deny never
 * overlap.
 *
 * @param peer the other end, or null for any address of the host
 */
public record AllowRule(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address,
        @JsonProperty("peer") @Nullable Cidr peer,
        @JsonProperty("traffic") Traffic traffic)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.ALLOW_RULE;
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
        String other = peer == null ? "the host" : peer.brief();
        return "allow " + traffic + " from "
                + (direction == Direction.INBOUND ? other + " to " + address : address + " to " + other);
    }
}
