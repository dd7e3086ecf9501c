package dev.netmoor.store.etcd;

import dev.netmoor.model.cluster.ClusterRecord;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One connection to etcd, with a lease and a copy of the cluster's keys that a watch keeps current. After any failure,
 * close it and connect again, which lists all keys again. Each method throws {@link EtcdException}. It is thread-safe.
 */
public interface EtcdConnection extends AutoCloseable {
    /** Returns the records by key. A write appears here only after the watch has reported it. */
    Map<String, ClusterRecord> records();

    Optional<String> firstUnreadableKey();

    /** Renews the lease. This also proves that etcd is reachable, which an idle watch does not. */
    void renewLease();

    long lease();

    List<EtcdMember> members();

    /** Answers the questions that other nodes put to this one, until the connection is closed. */
    void answerQuestions(String node, Function<String, CompletableFuture<String>> answerer);

    /** Waits for another node's answer, and returns nothing if none comes in time. */
    Optional<String> ask(String node, String question);

    /** Writes the key under this connection's lease, so that it expires when the renewals stop. */
    void announce(ClusterRecord.NodeAlive nodeAlive);

    /**
     * Replaces {@code before} with {@code after} by compare-and-swap, and returns whether that succeeded. Null stands
     * for an absent key.
     *
     * @param unless another key that must be absent for the write to succeed
     */
    boolean swap(String key, @Nullable ClusterRecord before, @Nullable ClusterRecord after, @Nullable String unless);

    /** Closes the connection without revoking the lease, so that other nodes do not notice a quick restart. */
    @Override
    void close();
}
