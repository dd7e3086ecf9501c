package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/** A setting, and where it was stated. */
public record SourcedSetting<S extends Setting>(
        @JsonProperty("setting") S setting,
        @JsonProperty("origin") Origin origin) {
    public boolean isOfImage() {
        return origin.source() == Origin.Source.IMAGE_LABEL;
    }
}
