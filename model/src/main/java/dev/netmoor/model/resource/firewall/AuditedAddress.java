package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Makes the firewall log and pass the packets of an address that it would drop. */
public record AuditedAddress(@JsonProperty("address") IpAddress address) implements Resource {

    @Override
    public Kind kind() {
        return Kind.AUDITED_ADDRESS;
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
        return "audit " + address + ", and drop nothing";
    }
}
