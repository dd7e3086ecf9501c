package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Says that an address belongs behind a bridge port. */
public record Pin(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.PIN;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "pin " + address + " to " + port;
    }
}
