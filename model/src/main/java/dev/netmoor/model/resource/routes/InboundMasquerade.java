package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Masquerades connections to a container from clients that the container would answer through a gateway. */
public record InboundMasquerade(
        @JsonProperty("target") IpAddress target,
        @JsonProperty("clients") AddressRange clients) implements Resource {
    @Override
    public Kind kind() {
        return Kind.INBOUND_MASQUERADE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "masquerade connections from " + clients + " to " + target;
    }
}
