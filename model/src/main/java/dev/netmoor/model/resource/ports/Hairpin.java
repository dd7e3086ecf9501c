package dev.netmoor.model.resource.ports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * Masquerades forwarded connections that come from the target's own bridge, whose replies would bypass the host. In IPv6
 * it also lets neighbor advertisements reach the target, which may be {@link IpAddress#ALL_NODES} for that purpose alone.
 */
public record Hairpin(
        @JsonProperty("bridge") String bridge,
        @JsonProperty("target") IpAddress target) implements Resource {
    @Override
    public Kind kind() {
        return Kind.HAIRPIN;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "hairpin to " + target + " on " + bridge;
    }
}
