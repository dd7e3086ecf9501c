package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;

/**
 * Where a setting was stated.
 *
 * @param place such as "label netmoor.publish" or "policy.yaml:12"
 */
public record Origin(
        @JsonProperty("source") Source source,
        @JsonProperty("place") String place) {
    /** On a conflict, the earlier one wins. */
    public enum Source {
        @JsonProperty("LIVE_COMMAND")
        LIVE_COMMAND,
        @JsonProperty("POLICY_FILE")
        POLICY_FILE,
        @JsonProperty("LABEL")
        LABEL,
        @JsonProperty("DOCKER_OPTION")
        DOCKER_OPTION,
        /** A label that may have come with the image, or a rule that matches only by such a label. */
        @JsonProperty("IMAGE_LABEL")
        IMAGE_LABEL
    }
}
