package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/**
 * Our marked block in a hosts file.
 *
 * @param intact false if the file does not have exactly one block, in the form that we write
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
