package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import java.util.List;

/** Lets one container open connections to some ports of another, though Docker isolates the two. */
public record Passage(
        @JsonProperty("from") IpAddress from,
        @JsonProperty("to") IpAddress to,
        @JsonProperty("ports") Ports ports) implements Resource {
    @Override
    public Kind kind() {
        return Kind.PASSAGE;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public List<IpAddress> parties() {
        return List.of(from, to);
    }

    @Override
    public String toString() {
        return "passage " + from + " -> " + to.bracketed() + ":" + ports;
    }
}
