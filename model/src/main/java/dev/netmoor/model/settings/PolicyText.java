package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Map;

/**
 * The decoded but unparsed text of a policy file. Messages refer to the file by {@code name}.
 *
 * @param sources the text of each template, by its path as written in the policy file, and the blocks of each list's
 *     file, by {@link #keyOfList}
 */
public record PolicyText(
        @JsonProperty("name") String name,
        @JsonProperty("text") String text,
        @JsonProperty("sources") Map<String, String> sources) {
    /** The key in {@code sources} for the settings that {@code netmoor cluster} has made, as a {@code cluster} section. */
    public static final String JOINED_CLUSTER = "cluster:";

    public PolicyText {
        sources = ImmutableSortedMap.copyOf(sources);
    }

    public static String keyOfList(String path) {
        return "list:" + path;
    }

    public PolicyText(String name, String text) {
        this(name, text, Map.of());
    }
}
