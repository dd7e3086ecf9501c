package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Checks the frames from a bridge port against each {@link DestinationDrop}. Other ports skip that lookup. */
public record DestinationCheck(@JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.DESTINATION_CHECK;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public String toString() {
        return "check the destinations of traffic from " + port;
    }
}
