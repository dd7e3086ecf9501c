package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.resource.templates.Signal;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code templates} in the policy file.
 *
 * @param text the content of the source file when the policy was read
 * @param knownDigest the digest of the rendered file; only a snapshot has it, because a snapshot omits the text
 */
public record Template(
        @JsonProperty("source") String source,
        @JsonProperty("target") String target,
        @JsonProperty("signal") @Nullable Notice signal,
        @JsonProperty("place") String place,
        @JsonProperty("text") String text,
        @JsonProperty("knownDigest") @Nullable String knownDigest) {
    /** The signal to send after a change, to a container or to each container of a service. */
    public record Notice(
            @JsonProperty("container") String container,
            @JsonProperty("name") Signal name) {}

    public Template withheld(@Nullable String digest) {
        return new Template(source, target, signal, place, "", digest == null ? "" : digest);
    }
}
