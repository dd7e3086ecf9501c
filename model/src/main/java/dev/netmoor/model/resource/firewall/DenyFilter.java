package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Checks an address's traffic in one direction against the deny rules, and counts what they drop. */
public record DenyFilter(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("address") IpAddress address) implements Resource {

    @Override
    public Kind kind() {
        return Kind.DENY_FILTER;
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
        return "check " + direction + " traffic of " + address + " against deny rules";
    }
}
