package dev.netmoor.model.flows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Comparators;
import com.google.common.hash.Hashing;
import dev.netmoor.model.net.Direction;
import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The total of the connections from one client to one port of one server that had the same verdict.
 *
 * @param direction the side of the firewall that last dropped or audited it, or null if it was allowed
 * @param count the connections, or for a dropped flow the packets, because each retransmission is dropped again
 */
public record SeenFlow(
        @JsonProperty("client") FlowEnd client,
        @JsonProperty("server") FlowEnd server,
        @JsonProperty("port") FlowPort port,
        @JsonProperty("verdict") Verdict verdict,
        @JsonProperty("direction") @Nullable Direction direction,
        @JsonProperty("count") long count,
        @JsonProperty("firstSeen") Instant firstSeen,
        @JsonProperty("lastSeen") Instant lastSeen) {
    /** Orders by client, server, port and verdict. */
    public static final Comparator<SeenFlow> BY_ENDS = Comparator.comparing(
                    (SeenFlow flow) -> flow.client().identity())
            .thenComparing(flow -> flow.server().identity())
            .thenComparingInt(flow -> flow.port().protocol())
            .thenComparing(flow -> flow.port().number(), Comparator.nullsLast(Comparator.naturalOrder()))
            .thenComparing(SeenFlow::verdict);

    private static final int ID_DIGITS = 20;

    /** A stored flow that lacks a field is refused here. */
    public SeenFlow {
        Stream.of(client, server, port, verdict, firstSeen, lastSeen).forEach(Objects::requireNonNull);
    }

    /** What tells one total from another. The ends are given by {@link FlowEnd#identity}. */
    public record Key(String client, String server, FlowPort port, Verdict verdict) {
        public Key with(Verdict other) {
            return new Key(client, server, port, other);
        }

        /** Returns a short text for URLs and the database, which is the same after a restart. */
        public String id() {
            return Hashing.sha256()
                    .hashString(client + "\n" + server + "\n" + port + "\n" + verdict, UTF_8)
                    .toString()
                    .substring(0, ID_DIGITS);
        }
    }

    public Key key() {
        return new Key(client.identity(), server.identity(), port, verdict);
    }

    /** Adds an earlier total with the same key. The ends keep this flow's addresses. */
    public SeenFlow plus(SeenFlow earlier) {
        return new SeenFlow(
                client,
                server,
                port,
                verdict,
                direction,
                count + earlier.count,
                Comparators.min(firstSeen, earlier.firstSeen),
                Comparators.max(lastSeen, earlier.lastSeen));
    }

    public SeenFlow between(FlowEnd otherClient, FlowEnd otherServer, FlowPort otherPort) {
        return new SeenFlow(otherClient, otherServer, otherPort, verdict, direction, count, firstSeen, lastSeen);
    }

    public boolean involves(String word) {
        return client.answersTo(word) || server.answersTo(word);
    }
}
