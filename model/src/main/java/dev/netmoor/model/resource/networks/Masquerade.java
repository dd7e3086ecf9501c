package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Masquerades the traffic that a subnet sends to the outside. */
public record Masquerade(
        @JsonProperty("bridge") String bridge,
        @JsonProperty("subnet") Cidr subnet) implements Resource {
    @Override
    public Kind kind() {
        return Kind.MASQUERADE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "masquerade " + subnet + " from " + bridge;
    }
}
