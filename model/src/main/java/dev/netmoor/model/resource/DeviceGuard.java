package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;

/** Like a {@link PortGuard}, for the host's end of a veth that is on no bridge. It admits only guarded addresses. */
public record DeviceGuard(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("device") String device) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DEVICE_GUARD;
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
