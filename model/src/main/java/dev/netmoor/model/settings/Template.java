package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.templates.Signal;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code templates} in the policy file.
 *
 * @param text what the source held when the policy was read
 * @param knownDigest only in a snapshot, which has no text: that of the file as it was to be
 */
public record Template(
        @JsonProperty("source") String source,
        @JsonProperty("target") String target,
        @JsonProperty("signal") @Nullable Notice signal,
        @JsonProperty("place") String place,
        @JsonProperty("text") String text,
        @JsonProperty("knownDigest") @Nullable String knownDigest) {
    /** Whom to tell of a change: a container, or each member of a service. */
    public record Notice(
            @JsonProperty("container") String container,
            @JsonProperty("name") Signal name) {}

    public Template withheld(@Nullable String digest) {
        return new Template(source, target, signal, place, "", digest == null ? "" : digest);
    }
}
