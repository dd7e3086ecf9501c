package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Assigns a device to the network that has this subnet. Two devices of one network may exchange packets. */
public record DeviceSubnet(
        @JsonProperty("device") String device,
        @JsonProperty("block") Cidr block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DEVICE_SUBNET;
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
