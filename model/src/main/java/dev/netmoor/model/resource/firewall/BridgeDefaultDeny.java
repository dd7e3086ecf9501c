package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Closes one direction for every address on a bridge that has no {@link BridgeDenyExemption}. */
public record BridgeDefaultDeny(
        @JsonProperty("direction") Direction direction,
        @JsonProperty("bridge") String bridge) implements Resource {
    @Override
    public Kind kind() {
        return Kind.BRIDGE_DEFAULT_DENY;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "close " + direction + " traffic of unknown containers on " + bridge;
    }
}
