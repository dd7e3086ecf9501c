package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import org.jspecify.annotations.Nullable;

/**
 * What a problem or a resource is about. Logic asks this, because the text of a place is ambiguous: one line of the
 * policy file can state several settings.
 *
 * @param name of the label, network, service or file
 * @param key of the setting
 * @param origin how it was stated, or null if no user stated it to netmoor
 * @param sharer the container that stated the setting, if it passed to the owner of their network namespace
 * @param peer the peer that a link misses, as the setting names it
 */
public record ProblemSource(
        @JsonProperty("type") Type type,
        @JsonProperty("name") @Nullable String name,
        @JsonProperty("key") @Nullable Key key,
        @JsonProperty("origin") Origin.@Nullable Source origin,
        @JsonProperty("sharer") @Nullable String sharer,
        @JsonProperty("peer") @Nullable String peer) {
    public enum Type {
        @JsonProperty("setting")
        SETTING,
        /** A label as a whole, where it does not count as a setting. */
        @JsonProperty("label")
        LABEL,
        @JsonProperty("network")
        NETWORK,
        @JsonProperty("service")
        SERVICE,
        @JsonProperty("file")
        FILE,
        @JsonProperty("container")
        CONTAINER,
        @JsonProperty("host")
        HOST,
        @JsonProperty("cluster")
        CLUSTER,
        @JsonProperty("docker")
        DOCKER,
        @JsonProperty("store")
        STORE,
        @JsonProperty("unknown")
        UNKNOWN
    }

    public static ProblemSource of(Type type) {
        return new ProblemSource(type, null, null, null, null, null);
    }

    public static ProblemSource setting(Key key, Origin origin) {
        return new ProblemSource(Type.SETTING, null, key, origin.source(), origin.sharer(), null);
    }

    public static ProblemSource label(String name, Origin.Source origin) {
        return new ProblemSource(Type.LABEL, name, null, origin, null, null);
    }

    /** A network as it exists, which may differ from its entry in the policy file. */
    public static ProblemSource network(String name) {
        return new ProblemSource(Type.NETWORK, name, null, null, null, null);
    }

    public static ProblemSource file(String path) {
        return new ProblemSource(Type.FILE, path, null, null, null, null);
    }

    /** An entry or a section of the policy file. */
    public static ProblemSource inPolicy(Type type, @Nullable String name) {
        return new ProblemSource(type, name, null, Origin.Source.POLICY_FILE, null, null);
    }

    public ProblemSource withPeer(String missed) {
        return new ProblemSource(type, name, key, origin, sharer, missed);
    }
}
