package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Exempts from the {@link HostDefaultDeny} the ports of the host that a container's links lead to. */
public record LinkedHostPort(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("ports") Ports ports) implements Resource {
    @Override
    public Kind kind() {
        return Kind.LINKED_HOST_PORT;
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
        return "allow " + ports + " from " + address + " to the host, for a link";
    }
}
