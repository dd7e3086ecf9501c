package dev.netmoor.store.etcd;

import dev.netmoor.model.cluster.ClusterRecord;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One connection to etcd: a copy of the cluster's keys that a watch keeps current, and a lease. After any failure, close
 * it and connect anew, which lists everything again. Each method throws {@link EtcdException}. Thread-safe.
 */
public interface EtcdConnection extends AutoCloseable {
    /** By key. A write shows here only once the watch has told of it. */
    Map<String, ClusterRecord> facts();

    Optional<String> firstUnreadableKey();

    /** Also shows that etcd still answers, which a quiet watch does not. */
    void renewLease();

    /** The key lasts for as long as this connection renews its lease. */
    void announce(ClusterRecord.NodeAlive presence);

    /**
     * Returns false, and changes nothing, if the key no longer has the first value. Null is no key.
     *
     * @param unless a key that must not exist either
     */
    boolean swap(String key, @Nullable ClusterRecord before, @Nullable ClusterRecord after, @Nullable String unless);

    /** The lease is left to run out, so that a quick restart goes unnoticed. */
    @Override
    void close();
}
