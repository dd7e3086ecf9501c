package dev.netmoor.reconciler.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The requests that a node sends to a server, and their replies. Keys and certificates are in PEM. */
final class MembershipApi {
    static final String JOIN = "/v1/join";
    static final String RENEW = "/v1/renew";
    static final String REMOVE = "/v1/remove";

    /** The status of a reply that another server may be able to give. */
    static final int UNAVAILABLE = 503;

    static final int NOT_A_MEMBER = 410;

    /** The address is null unless the host is to be a server. */
    record Join(
            @JsonProperty("secret") String secret,
            @JsonProperty("node") String node,
            @JsonProperty("publicKey") String publicKey,
            @JsonProperty("serverAddress") @Nullable IpAddress serverAddress) {}

    /** Only a server gets the authority's key, and etcd's members. */
    record Admission(
            @JsonProperty("authority") String authority,
            @JsonProperty("certificate") String certificate,
            @JsonProperty("servers") List<IpAddress> servers,
            @JsonProperty("authorityKey") @Nullable String authorityKey,
            @JsonProperty("members") @Nullable String members) {}

    /** A request of the node {@code caller}, which its certificate must prove, about the node {@code subject}. */
    record About(
            @JsonProperty("caller") String caller,
            @JsonProperty("subject") String subject) {}

    /** The certificate is empty unless one was asked for. */
    record Done(@JsonProperty("certificate") String certificate) {}

    /** A refusal, with its HTTP status. */
    static final class RefusalException extends RuntimeException {
        private final int status;
        private final transient BadInputException explanation;

        RefusalException(int status, String cause, String cure) {
            super(cause);
            this.status = status;
            this.explanation = new BadInputException(cause, cure);
        }

        int status() {
            return status;
        }

        BadInputException explanation() {
            return explanation;
        }
    }

    private MembershipApi() {}
}
