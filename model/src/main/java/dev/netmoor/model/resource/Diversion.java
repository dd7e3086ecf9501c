package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;

/**
 * Drops what a container sends to addresses that its routes lead to a neighbor or into a dead end, unless it goes to
 * their {@link NextHop}. Broadcast, multicast and IPv6 link-local destinations always pass.
 *
 * @param device the host's end of its veth
 * @param bridged whether that is the port of a bridge
 */
public record Diversion(
        @JsonProperty("device") String device,
        @JsonProperty("bridged") boolean bridged,
        @JsonProperty("destinations") AddressRange destinations)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.DIVERSION;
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
