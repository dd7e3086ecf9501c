package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * netmoor's marked block in a hosts file.
 *
 * @param intact false unless the file has exactly one block, in the form that netmoor writes
 */
public record HostsBlock(
        @JsonProperty("entries") List<Entry> entries,
        @JsonProperty("intact") boolean intact) implements Resource {
    public record Entry(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("names") List<String> names) {
        public Entry {
            names = List.copyOf(names);
        }

        @Override
        public String toString() {
            return address + " " + String.join(" ", names);
        }
    }

    public HostsBlock {
        entries = List.copyOf(entries);
    }

    @Override
    public Kind kind() {
        return Kind.HOSTS;
    }

    @Override
    public Object key() {
        return kind();
    }

    @Override
    public String toString() {
        return "hosts " + entries + (intact ? "" : " (altered)");
    }
}
