package dev.netmoor.model.resource.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** A container's address that machines outside may connect to without a published port. The container's firewall decides which. */
public record DirectAddress(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DIRECT_ADDRESS;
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
        return "route to " + address + " from outside";
    }
}
