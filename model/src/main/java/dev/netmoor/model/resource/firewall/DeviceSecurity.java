package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * The counterpart of {@link PortSecurity} for the host's end of a veth that is not on a bridge. It passes only
 * addresses that have a {@link DefaultDeny}.
 */
public record DeviceSecurity(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("device") String device) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DEVICE_SECURITY;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "drop " + direction + " traffic of other addresses on " + device;
    }
}
