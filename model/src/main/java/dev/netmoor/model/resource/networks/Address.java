package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** An IP address on a device. */
public record Address(
        @JsonProperty("device") String device,
        @JsonProperty("address") IpAddress address,
        @JsonProperty("prefixLength") int prefixLength)
        implements Resource {
    public Cidr subnet() {
        return new Cidr(address, prefixLength);
    }

    @Override
    public Kind kind() {
        return Kind.ADDRESS;
    }

    @Override
    public Object key() {
        return List.of(device, address);
    }

    @Override
    public String toString() {
        return "address " + address + "/" + prefixLength + " dev " + device;
    }
}
