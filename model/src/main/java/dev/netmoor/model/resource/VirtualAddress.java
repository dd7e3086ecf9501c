package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;

/** An address that only this host and its containers can dial. What no {@link Share} takes is refused. */
public record VirtualAddress(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.VIP;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public String toString() {
        return "virtual IP " + address;
    }
}
