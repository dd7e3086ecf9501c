package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A command of {@code netmoor cluster} on the control socket. Each command reads only its own fields.
 *
 * @param text the token for {@code join}, or the backup for {@code restore}
 */
public record ClusterRequest(
        @JsonProperty("node") @Nullable String node,
        @JsonProperty("address") @Nullable String address,
        @JsonProperty("text") @Nullable String text,
        @JsonProperty("server") boolean server,
        @JsonProperty("force") boolean force,
        @JsonProperty("uses") int uses,
        @JsonProperty("expiresInSeconds") long expiresInSeconds) {
    public static final int LARGEST_BACKUP = 64 << 20;
    public static final Duration USUAL_LIFETIME = Duration.ofHours(24);

    public enum Verb {
        INIT,
        TOKEN,
        JOIN,
        LEAVE,
        BACKUP,
        RESTORE;

        public String route() {
            return "/v1/cluster/" + name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * What a command has to say.
     *
     * @param result the token or the backup, or else empty
     * @param remark a sentence for the operator
     */
    public record Reply(
            @JsonProperty("result") String result,
            @JsonProperty("remark") String remark) {}

    @Override
    public String toString() {
        return "a command of netmoor cluster";
    }
}
