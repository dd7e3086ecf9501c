package dev.netmoor.model.resource.links;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.Map;

/**
 * The link variables in /dev/netmoor/env. Every name is a valid shell variable name.
 *
 * @param intact false if the file is not in the form that netmoor writes
 */
public record EnvFile(
        @JsonProperty("variables") Map<String, String> variables,
        @JsonProperty("intact") boolean intact) implements Resource {
    public EnvFile {
        variables = ImmutableSortedMap.copyOf(variables);
    }

    @Override
    public Kind kind() {
        return Kind.ENV;
    }

    @Override
    public Object key() {
        return kind();
    }

    @Override
    public String toString() {
        return "link variables (" + variables.size() + ")" + (intact ? "" : " (altered)");
    }
}
