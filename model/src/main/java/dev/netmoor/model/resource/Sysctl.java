package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * A setting of a network namespace. It cannot carry a mark, so it is ours while {@link Originals} has it.
 *
 * @param name its path below /proc/sys/net
 */
public record Sysctl(
        @JsonProperty("name") String name,
        @JsonProperty("value") String value) implements Resource {
    @Override
    public Kind kind() {
        return Kind.SYSCTL;
    }

    @Override
    public Object key() {
        return name;
    }

    @Override
    public String toString() {
        return "sysctl net." + name.replace('/', '.') + "=" + value;
    }
}
