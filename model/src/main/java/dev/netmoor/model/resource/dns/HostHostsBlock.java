package dev.netmoor.model.resource.dns;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.HostsBlock;

/** netmoor's marked block in a hosts file on the host. */
public record HostHostsBlock(
        @JsonProperty("path") String path,
        @JsonProperty("block") HostsBlock block) implements Resource {
    @Override
    public Kind kind() {
        return Kind.HOST_HOSTS_BLOCK;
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
