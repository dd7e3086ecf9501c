package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Exempts the address of a container that netmoor knows from the {@link BridgeDefaultDeny} of its bridge. */
public record BridgeDenyExemption(@JsonProperty("address") IpAddress address) implements Resource {
    @Override
    public Kind kind() {
        return Kind.BRIDGE_DENY_EXEMPTION;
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
        return "known container " + address;
    }
}
