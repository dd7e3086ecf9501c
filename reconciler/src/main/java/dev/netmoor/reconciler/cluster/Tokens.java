package dev.netmoor.reconciler.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.hash.Hashing;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.store.etcd.EtcdAdmin;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The join tokens in etcd. A key holds the digest of a secret, and never the secret. */
record Tokens(EtcdAdmin etcd) {
    static final String KEYS = Members.ADMINISTRATION + "tokens/";

    /** An expired token is kept this long, so that its holder learns why it is refused. */
    private static final Duration KEPT_FOR = Duration.ofDays(30);

    /** The time is in seconds since 1970. {@code usedBy} holds the nodes that have joined with the token. */
    record Stored(
            @JsonProperty("expires") long expires,
            @JsonProperty("uses") int uses,
            @JsonProperty("usedBy") List<String> usedBy) {}

    /** A use of a token, which counts once its value is written in place of the earlier one. */
    record Use(String key, String earlier, String value) {}

    /** Returns the secret. */
    String create(Duration lifetime, int uses) {
        Instant now = Instant.now();
        etcd.read(KEYS)
                .forEach((key, value) -> Documents.read(value, Stored.class)
                        .filter(old -> old.expires() < now.minus(KEPT_FOR).getEpochSecond())
                        .ifPresent(old -> etcd.delete(key)));
        String secret = JoinToken.newSecret();
        etcd.write(
                Map.of(),
                Map.of(keyOf(secret), Json.line(new Stored(now.plus(lifetime).getEpochSecond(), uses, List.of()))));
        return secret;
    }

    /**
     * Throws {@link BadInputException} unless the token admits the node.
     *
     * @param isKnown whether the host has been admitted before, so that it may only be repeating its request
     */
    Use use(String secret, String node, boolean isKnown) {
        String key = keyOf(secret);
        String earlier = etcd.valueOf(key).orElse("");
        Stored token = Documents.read(earlier, Stored.class)
                .orElseThrow(() -> refusal("the token is wrong: the cluster does not know it"));
        if (token.expires() < Instant.now().getEpochSecond()) {
            throw refusal("the token expired at " + Instant.ofEpochSecond(token.expires()));
        }
        if (isKnown && token.usedBy().contains(node)) {
            return new Use(key, earlier, earlier);
        }
        if (token.usedBy().size() >= token.uses()) {
            throw refusal("the token is used up");
        }
        List<String> usedBy =
                Stream.concat(token.usedBy().stream(), Stream.of(node)).toList();
        return new Use(key, earlier, Json.line(new Stored(token.expires(), token.uses(), usedBy)));
    }

    private static String keyOf(String secret) {
        return KEYS + Hashing.sha256().hashString(secret, UTF_8);
    }

    private static BadInputException refusal(String cause) {
        return new BadInputException(cause, "print a new one with netmoor cluster token on a server");
    }
}
