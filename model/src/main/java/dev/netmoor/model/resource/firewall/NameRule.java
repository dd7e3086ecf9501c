package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * Records that an address may get a {@link NameGrant} for the names that match a pattern. No packet is checked against it.
 * The rules of one address and pattern never overlap.
 *
 * @param pattern as in a {@code dns:} peer
 */
public record NameRule(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("pattern") String pattern,
        @JsonProperty("traffic") Traffic traffic)
        implements Resource {

    @Override
    public Kind kind() {
        return Kind.NAME_RULE;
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
        return "allow " + traffic + " from " + address + " to dns:" + pattern;
    }
}
