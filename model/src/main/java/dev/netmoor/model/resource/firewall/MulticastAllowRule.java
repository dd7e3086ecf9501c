package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.DeviceElement;
import dev.netmoor.model.resource.Kind;
import org.jspecify.annotations.Nullable;

/**
 * The counterpart of {@link AllowRule} for broadcast and multicast. Those packets do not carry the container's address,
 * so the rule matches its veth. Outbound, only IPv6 multicast from a link-local address needs it.
 *
 * @param device the host's end of the veth
 * @param bridged whether that device is a bridge port
 * @param peer the senders if inbound, or the groups if outbound; null for the host's IPv6 link-local address
 */
public record MulticastAllowRule(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("device") String device,
        @JsonProperty("bridged") boolean bridged,
        @JsonProperty("peer") @Nullable Cidr peer,
        @JsonProperty("traffic") Traffic traffic)
        implements DeviceElement {
    @Override
    public Kind kind() {
        return Kind.MULTICAST_ALLOW_RULE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        String other = peer == null ? "the host" : peer.brief();
        return "allow multicast " + traffic + " from "
                + (direction == Direction.INBOUND ? other + " to " + device : device + " to " + other);
    }
}
