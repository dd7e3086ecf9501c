package dev.netmoor.model.resource.ports;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** DNATs all traffic to one address of the host, whatever its protocol and port. */
public record AddressForward(
        @JsonProperty("from") IpAddress from,
        @JsonProperty("target") IpAddress target) implements Resource {
    @Override
    public Kind kind() {
        return Kind.FLOATING_IP;
    }

    @Override
    public Object key() {
        return from;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {
        return "floating IP " + from + " -> " + target;
    }
}
