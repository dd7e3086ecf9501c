package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;

/**
 * Binds a device to a zone in firewalld's runtime configuration. It cannot carry a mark, so it is ours while
 * {@link Originals} lists it.
 *
 * @param device a name, in which a trailing "+" is firewalld's wildcard
 */
public record ZoneBinding(
        @JsonProperty("device") String device,
        @JsonProperty("zone") String zone) implements Resource {
    /** Returns whether the binding applies to this device, or to every device that this wildcard matches. */
    public boolean covers(String other) {
        return device.endsWith("+") ? other.startsWith(device.substring(0, device.length() - 1)) : other.equals(device);
    }

    @Override
    public Kind kind() {
        return Kind.ZONE_BINDING;
    }

    @Override
    public Object key() {
        return device;
    }

    @Override
    public String toString() {
        return "firewalld zone " + zone + " for " + device;
    }
}
