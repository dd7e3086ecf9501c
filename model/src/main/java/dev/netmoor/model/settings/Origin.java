package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * Where a setting was stated.
 *
 * @param place a text such as "label netmoor.publish" or "policy.yaml:12"
 * @param sharer the container that stated the setting, if it was passed on to the owner of a shared namespace
 */
public record Origin(
        @JsonProperty("source") Source source,
        @JsonProperty("place") String place,

        @JsonProperty("sharer") @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        String sharer) {
    public static final Origin DOCKER_PORTS = new Origin(Source.DOCKER_OPTION, "docker run -p");

    public Origin(Source source, String place) {
        this(source, place, null);
    }

    public static Origin ofLabel(Key key) {
        return new Origin(Source.LABEL, "label " + key.label());
    }

    /** Returns the origin of this setting after it is passed on to the owner of a shared network namespace. */
    public Origin sharedBy(String container) {
        return new Origin(source, place + " of " + container, container);
    }

    /** The sources in order of precedence: in a conflict, the earlier one wins. */
    public enum Source {
        @JsonProperty("LIVE_COMMAND")
        LIVE_COMMAND,
        @JsonProperty("POLICY_FILE")
        POLICY_FILE,
        @JsonProperty("LABEL")
        LABEL,
        @JsonProperty("DOCKER_OPTION")
        DOCKER_OPTION,
        /** The source is a label that may have come with the image, or a rule that matches only by such a label. */
        @JsonProperty("IMAGE_LABEL")
        IMAGE_LABEL
    }
}
