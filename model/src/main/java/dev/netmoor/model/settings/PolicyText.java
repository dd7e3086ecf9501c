package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;

/**
 * The decoded but unparsed text of a policy file. Messages refer to the file by {@code name}.
 *
 * @param sources the text of each template, by its path as written in the policy file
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
