package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;

/** Observed only: someone other than Docker and netmoor has changed a container's resolv.conf. */
public record ResolverEdit(@JsonProperty("path") String path) implements Resource {
    @Override
    public Kind kind() {
        return Kind.RESOLVER_EDIT;
    }

    @Override
    public Object key() {
        return kind();
    }

    @Override
    public String toString() {
        return "an edit to " + path;
    }
}
