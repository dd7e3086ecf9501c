package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.BlockSet;

/** An entry of {@code lists} in the policy file. No block of it lies within another. */
public record NamedList(
        @JsonProperty("name") String name,
        @JsonProperty("blocks") BlockSet blocks,
        @JsonProperty("place") String place) {}
