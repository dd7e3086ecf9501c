package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.resource.DeviceElement;
import dev.netmoor.model.resource.Kind;

/**
 * Drops what a container sends to addresses that its routes lead to a neighbor or into a dead end, unless it goes to
 * their {@link NextHop}. Broadcast, multicast and IPv6 link-local destinations always pass.
 *
 * @param device the host's end of its veth
 * @param bridged whether that is the port of a bridge
 */
public record DestinationDrop(
        @JsonProperty("device") String device,
        @JsonProperty("bridged") boolean bridged,
        @JsonProperty("destinations") AddressRange destinations)
        implements DeviceElement {
    @Override
    public Kind kind() {
        return Kind.DESTINATION_DROP;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "drop traffic from " + device + " to " + destinations;
    }
}
