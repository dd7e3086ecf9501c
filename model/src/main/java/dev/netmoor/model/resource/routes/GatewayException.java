package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Exempts a container's connections through a gateway on the same bridge from its network's isolation. */
public record GatewayException(
        @JsonProperty("from") IpAddress from,
        @JsonProperty("gateway") Mac gateway,
        @JsonProperty("destinations") AddressRange destinations)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.GATEWAY_EXCEPTION;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(from);
    }

    @Override
    public String toString() {
        return "passage " + from + " -> " + destinations + " via " + gateway;
    }
}
