package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Exempts an address from the {@link HostDefaultDeny}, because its own {@link DefaultDeny} decides. */
public record HostDenyExemption(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address) implements Resource {

    @Override
    public Kind kind() {
        return Kind.HOST_DENY_EXEMPTION;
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
        return "leave " + direction + " traffic of " + address + " to its own rules";
    }
}
