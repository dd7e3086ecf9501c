package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/**
 * Exempts frames from a bridge port from a {@link DestinationDrop} if they are addressed to the gateway.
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
        // The text omits the MAC, because a dry run cannot know it for a container that does not exist yet.
        return "allow traffic from " + port + " to " + destinations + " via its gateway";
    }
}
