package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Gives what a container sends to the outside another source address. */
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
    public List<IpAddress> parties() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "snat " + address + " as " + source;
    }
}
