package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/**
 * Lets frames from a bridge port past a {@link DestinationDrop}, on their way to the gateway.
 *
 * @param gateway null if its MAC is not known; the frames may then go to any neighbor, but not to the host
 */
public record NextHop(
        @JsonProperty("port") String port,
        @JsonProperty("gateway") @Nullable Mac gateway,
        @JsonProperty("destinations") AddressRange destinations)
        implements Resource {
    @Override
    public Kind kind() {
        return Kind.NEXT_HOP;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        // Without the MAC, which a dry run cannot know of a container that is yet to be made.
        return "allow traffic from " + port + " to " + destinations + " via its gateway";
    }
}
