package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * The lasting effect of a live command. It applies to whichever container has this name.
 *
 * @param item the canonical text of the setting
 * @param withdrawn true if it removes an item that a label or the policy file states
 */
public record LiveChange(
        @JsonProperty("container") String container,
        @JsonProperty("key") Key key,
        @JsonProperty("item") String item,
        @JsonProperty("withdrawn") boolean withdrawn) {}
