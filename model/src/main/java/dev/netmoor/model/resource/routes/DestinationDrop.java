package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.resource.DeviceElement;
import dev.netmoor.model.resource.Kind;

/**
 * Drops a container's packets to destinations that its routes send to a gateway container or reject, unless the packets
 * go to their {@link NextHop}. Broadcast, multicast and IPv6 link-local destinations always pass.
 *
 * @param device the host's end of the container's veth
 * @param bridged whether that device is a bridge port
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
