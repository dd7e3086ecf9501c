package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;

/** Has the frames from a bridge port looked up among the {@link Diversion}s. Other ports are spared that cost. */
public record RouteGuard(@JsonProperty("port") String port) implements Resource {
    @Override
    public Kind kind() {
        return Kind.ROUTE_GUARD;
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
