package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Exempts a bridge that is not Docker's from the {@link HostDefaultDeny}, which covers every bridge in doubt. */
public record ForeignBridge(@JsonProperty("name") String name) implements Resource {

    @Override
    public Kind kind() {
        return Kind.FOREIGN_BRIDGE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "leave bridge " + name + " alone";
    }
}
