package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;

/** Our marked block in a hosts file of the host's own. */
public record HostNames(
        @JsonProperty("path") String path,
        @JsonProperty("block") HostsBlock block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.HOST_NAMES;
    }

    @Override
    public Object key() {
        return path;
    }

    @Override
    public boolean intact() {
        return block.intact();
    }

    @Override
    public String toString() {
        return "hosts entries (" + block.entries().size() + ") in " + path + (intact() ? "" : " (altered)");
    }
}
