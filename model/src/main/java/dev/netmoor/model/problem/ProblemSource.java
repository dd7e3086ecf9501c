package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Identifies what a problem or a resource is about. Logic uses this and not the place, because one line of the policy
 * file can state several settings.
 *
 * @param name the name of the label, network, service or file
 * @param key the key of the setting
 * @param origin where the user stated it, or null if no user did
 * @param sharer the container that stated the setting, if it was passed on to the owner of a shared namespace
 * @param peer the missing peer of a link, as the setting names it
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
        /** The source is a label that is not a valid or trusted setting. */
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

    /** Refers to an existing network, which may differ from its entry in the policy file. */
    public static ProblemSource network(String name) {
        return new ProblemSource(Type.NETWORK, name, null, null, null, null);
    }

    public static ProblemSource file(String path) {
        return new ProblemSource(Type.FILE, path, null, null, null, null);
    }

    /** Refers to an entry or a section of the policy file. */
    public static ProblemSource inPolicy(Type type, @Nullable String name) {
        return new ProblemSource(type, name, null, Origin.Source.POLICY_FILE, null, null);
    }

    public ProblemSource withPeer(String missed) {
        return new ProblemSource(type, name, key, origin, sharer, missed);
    }
}
