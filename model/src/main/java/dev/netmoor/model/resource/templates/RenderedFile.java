package dev.netmoor.model.resource.templates;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.hash.Hashing;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A host file that is rendered from a template. It is compared by digest, because its content may be secret.
 *
 * @param digest empty if the file is missing or unreadable, or if a reload signal is still pending
 * @param delivery how to write the file; it is null in an observed file, and equality ignores it
 */
public record RenderedFile(
        @JsonProperty("path") String path,
        @JsonProperty("digest") String digest,
        @JsonProperty("delivery") @Nullable Delivery delivery)
        implements Resource {

    /**
     * The file's content, and the processes to notify after it is written.
     *
     * @param bird the control socket of a BIRD daemon that must reload the file
     */
    public record Delivery(
            @JsonProperty("content") String content,
            @JsonProperty("signal") @Nullable Signal signal,
            @JsonProperty("recipients") List<Sandbox> recipients,
            @JsonProperty("bird") @Nullable String bird) {}

    public static RenderedFile of(String path, Delivery delivery) {
        return new RenderedFile(path, digestOf(delivery.content().getBytes(UTF_8)), delivery);
    }

    public static String digestOf(byte[] content) {
        return Hashing.sha256().hashBytes(content).toString();
    }

    @Override
    public Kind kind() {
        return Kind.FILE;
    }

    @Override
    public Object key() {
        return path;
    }

    @Override
    public boolean intact() {
        return !digest.isEmpty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RenderedFile file && path.equals(file.path) && digest.equals(file.digest);
    }

    @Override
    public int hashCode() {
        return Objects.hash(path, digest);
    }

    @Override
    public String toString() {
        return "file " + path + " (" + (intact() ? digest.substring(0, Math.min(8, digest.length())) : "altered") + ")";
    }
}
