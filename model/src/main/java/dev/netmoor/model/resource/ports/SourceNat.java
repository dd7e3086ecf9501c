package dev.netmoor.model.resource.ports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** SNATs the traffic that a container sends to the outside. */
public record SourceNat(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("source") IpAddress source) implements Resource {
    @Override
    public Kind kind() {
        return Kind.SNAT;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "snat " + address + " as " + source;
    }
}
