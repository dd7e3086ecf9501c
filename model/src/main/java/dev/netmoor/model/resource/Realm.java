package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;

/** Says that a device belongs to the network that has these addresses. Two devices of one network may exchange packets. */
public record Realm(
        @JsonProperty("device") String device,
        @JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.REALM;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "admit " + device + " to " + block;
    }
}
