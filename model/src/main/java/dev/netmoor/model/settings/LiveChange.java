package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * What a live command left in force. It follows the container's name.
 *
 * @param item the setting's canonical text
 * @param withdrawn true if it takes away an item that a label or the policy file states
 */
public record LiveChange(
        @JsonProperty("container") String container,
        @JsonProperty("key") Key key,
        @JsonProperty("item") String item,
        @JsonProperty("withdrawn") boolean withdrawn) {}
