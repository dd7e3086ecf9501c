package dev.netmoor.store.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.settings.ClusterConfig;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.Watch;
import io.etcd.jetcd.kv.GetResponse;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.DeleteOption;
import io.etcd.jetcd.options.GetOption;
import io.etcd.jetcd.options.PutOption;
import io.etcd.jetcd.options.WatchOption;
import io.etcd.jetcd.watch.WatchEvent;
import io.etcd.jetcd.watch.WatchResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A connection to a real etcd, through jetcd. */
public final class Etcd implements EtcdConnection {
    /** A node counts as down this long after it last renewed its lease. */
    public static final Duration LEASE = Duration.ofSeconds(15);

    /** The record is null if the key is absent or its value cannot be decoded. */
    private record Stored(@Nullable ClusterRecord clusterRecord, long revision) {}

    private final Replies replies;
    private final Questions questions;
    private final String prefix;
    private final Client client;
    private final Map<String, Long> revisions = new HashMap<>();
    private final SortedMap<String, ClusterRecord> records = new TreeMap<>();
    private final SortedSet<String> unreadable = new TreeSet<>();
    private @Nullable Map<String, ClusterRecord> readable;
    private long lease;
    private volatile @Nullable Throwable watchFailure;

    private Etcd(ClusterConfig.Etcd settings, String endpoint) {
        this.replies = new Replies(endpoint);
        this.prefix = settings.prefix() + ClusterRecordCodec.LAYOUT;
        this.client = Clients.of(settings, endpoint);
        this.questions = new Questions(client, replies, settings.prefix());
    }

    /**
     * Connects to one endpoint. The listener is called on any thread when keys change or the watch fails.
     *
     * @param lease the lease of the previous connection, which is kept if it has not expired, or 0
     */
    public static Etcd connect(ClusterConfig.Etcd settings, String endpoint, long lease, Runnable listener) {
        Etcd etcd = new Etcd(settings, endpoint);
        try {
            etcd.lease = etcd.renews(lease)
                    ? lease
                    : etcd.replies
                            .await(etcd.client.getLeaseClient().grant(LEASE.toSeconds()))
                            .getID();
            etcd.open(listener);
            return etcd;
        } catch (RuntimeException failure) {
            etcd.close();
            throw failure instanceof EtcdException known ? known : etcd.replies.explained(failure);
        }
    }

    private boolean renews(long earlier) {
        try {
            return earlier != 0
                    && replies.await(client.getLeaseClient().keepAliveOnce(earlier))
                                    .getTTL()
                            > 0;
        } catch (EtcdException failure) {
            if (failure.says("lease not found")) {
                return false;
            }
            throw failure;
        }
    }

    private void open(Runnable listener) {
        GetResponse all = replies.await(client.getKVClient()
                .get(bytes(""), GetOption.builder().isPrefix(true).build()));
        all.getKvs().forEach(this::update);
        client.getWatchClient()
                .watch(
                        bytes(""),
                        WatchOption.builder()
                                .isPrefix(true)
                                .withRevision(all.getHeader().getRevision() + 1)
                                .withRequireLeader(true)
                                .build(),
                        Watch.listener(
                                changes -> {
                                    update(changes);
                                    listener.run();
                                },
                                failure -> {
                                    watchFailure = failure;
                                    listener.run();
                                }));
    }

    @Override
    public synchronized Map<String, ClusterRecord> records() {
        if (watchFailure != null) {
            throw replies.explained(watchFailure);
        }
        if (readable == null) {
            readable = ImmutableSortedMap.copyOfSorted(records);
        }
        return readable;
    }

    @Override
    public synchronized Optional<String> firstUnreadableKey() {
        return unreadable.stream().findFirst().map(key -> prefix + key);
    }

    @Override
    public void renewLease() {
        replies.await(client.getLeaseClient().keepAliveOnce(lease));
    }

    @Override
    public long lease() {
        return lease;
    }

    @Override
    public List<EtcdMember> members() {
        return EtcdMember.allIn(
                replies.await(client.getClusterClient().listMember()).getMembers());
    }

    @Override
    public void answerQuestions(String node, Function<String, CompletableFuture<String>> answerer) {
        questions.answer(node, answerer);
    }

    @Override
    public Optional<String> ask(String node, String question) {
        return questions.ask(node, question, lease);
    }

    @Override
    public void announce(ClusterRecord.NodeAlive nodeAlive) {
        replies.await(client.getKVClient()
                .put(
                        bytes(nodeAlive.key()),
                        encode(nodeAlive),
                        PutOption.builder().withLeaseId(lease).build()));
    }

    @Override
    public boolean swap(
            String key, @Nullable ClusterRecord before, @Nullable ClusterRecord after, @Nullable String unless) {
        Stored stored;
        synchronized (this) {
            stored = new Stored(records.get(key), revisions.getOrDefault(key, 0L));
        }
        if (!Objects.equals(stored.clusterRecord(), before) || (before == null && stored.revision() != 0)) {
            return false;
        }
        Cmp[] conditions = Stream.concat(
                        Stream.of(revisionIs(key, stored.revision())),
                        Stream.ofNullable(unless).map(other -> revisionIs(other, 0)))
                .toArray(Cmp[]::new);
        return replies.await(client.getKVClient()
                        .txn()
                        .If(conditions)
                        .Then(
                                after == null
                                        ? Op.delete(bytes(key), DeleteOption.DEFAULT)
                                        : Op.put(bytes(key), encode(after), PutOption.DEFAULT))
                        .commit())
                .isSucceeded();
    }

    private Cmp revisionIs(String key, long revision) {
        return new Cmp(bytes(key), Cmp.Op.EQUAL, CmpTarget.modRevision(revision));
    }

    private synchronized void update(WatchResponse changes) {
        readable = null;
        for (WatchEvent event : changes.getEvents()) {
            if (event.getEventType() == WatchEvent.EventType.DELETE) {
                forget(keyOf(event.getKeyValue()));
            } else {
                update(event.getKeyValue());
            }
        }
    }

    private synchronized void update(KeyValue entry) {
        String key = keyOf(entry);
        forget(key);
        revisions.put(key, entry.getModRevision());
        ClusterRecordCodec.decode(key, entry.getValue().getBytes())
                .ifPresentOrElse(clusterRecord -> records.put(key, clusterRecord), () -> unreadable.add(key));
    }

    private synchronized void forget(String key) {
        revisions.remove(key);
        records.remove(key);
        unreadable.remove(key);
    }

    private String keyOf(KeyValue entry) {
        return entry.getKey().toString(UTF_8).substring(prefix.length());
    }

    private ByteSequence bytes(String key) {
        return ByteSequence.from(prefix + key, UTF_8);
    }

    private static ByteSequence encode(ClusterRecord clusterRecord) {
        return ByteSequence.from(ClusterRecordCodec.encode(clusterRecord));
    }

    @Override
    public void close() {
        client.close();
    }
}
