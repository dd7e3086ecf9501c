package dev.netmoor.model.settings;

/**
 * Where a setting was stated.
 *
 * @param place such as "label netmoor.publish" or "policy.yaml:12"
 */
public record Origin(Source source, String place) {
    /** On a conflict, the earlier one wins. */
    public enum Source {
        LIVE_COMMAND,
        POLICY_FILE,
        LABEL,
        DOCKER_OPTION,
        /** A label that may have come with the image, or a rule that matches only by such a label. */
        IMAGE_LABEL
    }
}
