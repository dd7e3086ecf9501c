package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import java.util.List;

/** Lets a container's connections reach its gateway on the same bridge, and their replies return, past its network's isolation. */
public record GatewayPassage(
        @JsonProperty("from") IpAddress from,
        @JsonProperty("gateway") Mac gateway,
        @JsonProperty("destinations") AddressRange destinations)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.GATEWAY_PASSAGE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(from);
    }

    @Override
    public String toString() {
        return "passage " + from + " -> " + destinations + " via " + gateway;
    }
}
