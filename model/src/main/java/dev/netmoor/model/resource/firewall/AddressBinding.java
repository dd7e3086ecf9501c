package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Binds an address to the bridge port that may use it. */
public record AddressBinding(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.ADDRESS_BINDING;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "pin " + address + " to " + port;
    }
}
