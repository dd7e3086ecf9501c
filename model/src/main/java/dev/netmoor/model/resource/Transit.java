package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Lets a guarded address get packets from afar over its own bridge, since it has a route through a neighbor. */
public record Transit(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.TRANSIT;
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
        return "transit through neighbors for " + address;
    }
}
