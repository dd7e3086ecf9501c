package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.text.Text;
import java.util.List;

/**
 * Lets an address connect to an address that it was given for a DNS name, until the kernel expires the element. The
 * resolver writes these and no plan does, so a pass only observes them.
 *
 * @param container the first digits of the ID of the container that asked
 */
public record NameGrant(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("peer") IpAddress peer,
        @JsonProperty("traffic") Traffic traffic,
        @JsonProperty("container") String container,
        @JsonProperty("name") String name)
        implements Resource {

    @Override
    public Kind kind() {
        return Kind.NAME_GRANT;
    }

    @Override
    public Object key() {
        return List.of(address, peer, traffic);
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(address);
    }

    @Override
    public String toString() {
        return "allow " + traffic + " from " + address + " to " + peer + ", looked up as " + Text.printable(name);
    }
}
