package dev.netmoor.model.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the running daemon has found out about its place in the cluster. It is never stored.
 *
 * @param unreachable the nodes with which WireGuard completes no handshake, or null until that is known
 */
public record ClusterFindings(
        @JsonProperty("standing") Standing standing,
        @JsonProperty("unreachable") @Nullable List<String> unreachable) {
    /** A single pass finds out nothing, and goes by the stored records. */
    public static final ClusterFindings NONE = new ClusterFindings(Standing.SAFE, null);

    /** Whether another node may take this node's floating IPs. */
    public enum Standing {
        /** The other nodes count this one as alive. */
        @JsonProperty("SAFE")
        SAFE,
        /** The daemon has just started, and has heard from nobody. */
        @JsonProperty("UNKNOWN")
        UNKNOWN,
        /** The other nodes may be about to count this one as silent. */
        @JsonProperty("CUT_OFF")
        CUT_OFF
    }
}
