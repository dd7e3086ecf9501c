package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * Lets an address with a default deny receive packets with outside source addresses from its own bridge, because it has
 * a route through a neighboring container.
 */
public record GatewayExemption(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.GATEWAY_EXEMPTION;
    }

    @Override
    public Object key() {
        return address;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "transit through neighbors for " + address;
    }
}
