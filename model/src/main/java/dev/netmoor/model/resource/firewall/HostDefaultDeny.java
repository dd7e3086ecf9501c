package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/**
 * Closes one direction for every container that has no {@link HostDenyExemption}. It matches by device and not by address,
 * so it also covers the containers and networks that netmoor has not seen.
 */
public record HostDefaultDeny(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("family") Family family) implements Resource {

    @Override
    public Kind kind() {
        return Kind.HOST_DEFAULT_DENY;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "close " + direction + " " + family + " traffic of all containers";
    }
}
