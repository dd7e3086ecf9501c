package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;

/**
 * A policy file as it was read, decoded. The name is the place in messages.
 *
 * @param sources the text of each template, by the path that the policy writes
 */
public record PolicyText(
        @JsonProperty("name") String name,
        @JsonProperty("text") String text,
        @JsonProperty("sources") Map<String, String> sources) {
    public PolicyText {
        sources = ImmutableSortedMap.copyOf(sources);
    }

    public PolicyText(String name, String text) {
        this(name, text, Map.of());
    }
}
