package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Lets one container connect to some ports of another, although their networks are isolated. */
public record IsolationException(
        @JsonProperty("from") IpAddress from,
        @JsonProperty("to") IpAddress to,
        @JsonProperty("ports") Ports ports) implements Resource {
    @Override
    public Kind kind() {
        return Kind.ISOLATION_EXCEPTION;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(from, to);
    }

    @Override
    public String toString() {
        return "passage " + from + " -> " + to.bracketed() + ":" + ports;
    }
}
