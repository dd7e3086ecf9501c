package dev.netmoor.reconciler.sync;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.store.etcd.Etcd;
import dev.netmoor.store.etcd.EtcdConnection;
import dev.netmoor.store.etcd.EtcdException;
import dev.netmoor.store.etcd.EtcdMember;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** An in-memory etcd, with leases that expire and a watch that can lag or fail. */
final class FakeEtcd implements EtcdEndpoints.Connector {
    /** The endpoint of each attempt to connect. */
    final List<String> attempts = new ArrayList<>();

    final Set<String> deadEndpoints = new HashSet<>();
    int writes;
    String unreadableKey;

    private final InstantSource clock;
    private final Map<String, ClusterRecord> keys = new TreeMap<>();
    private final Map<String, Long> leased = new HashMap<>();
    private final Map<Long, Instant> renewals = new HashMap<>();
    private final List<Connection> open = new ArrayList<>();
    private RuntimeException failure;
    private boolean lagging;

    FakeEtcd(InstantSource clock) {
        this.clock = clock;
    }

    Map<String, ClusterRecord> keys() {
        return Map.copyOf(keys);
    }

    int openConnections() {
        return open.size();
    }

    /** Writes records as another host would. */
    void put(ClusterRecord... records) {
        for (ClusterRecord record : records) {
            keys.put(record.key(), record);
        }
        deliver();
    }

    void delete(ClusterRecord record) {
        keys.remove(record.key());
        deliver();
    }

    /** Makes requests fail and the watch fall silent, as when packets are dropped. */
    void cutOff() {
        failWith(new EtcdException("cannot use etcd (no answer)", "check that it runs", null));
    }

    void failWith(RuntimeException thrown) {
        failure = thrown;
    }

    /** Lets writes succeed, but stops the watch from reporting them. */
    void lag() {
        lagging = true;
    }

    void heal() {
        failure = null;
        lagging = false;
        deliver();
    }

    /** Fails the watches, as a compaction past their revision does. */
    void breakWatches() {
        for (Connection connection : List.copyOf(open)) {
            connection.broken = true;
            connection.listener.run();
        }
    }

    void expireLeases() {
        List<String> expired = leased.keySet().stream()
                .filter(key -> hasExpired(leased.get(key)))
                .toList();
        if (!expired.isEmpty()) {
            expired.forEach(keys::remove);
            expired.forEach(leased::remove);
            deliver();
        }
    }

    @Override
    public EtcdConnection connect(ClusterConfig.Etcd settings, String endpoint, long lease, Runnable listener) {
        attempts.add(endpoint);
        Connection connection =
                new Connection(endpoint, lease == 0 || hasExpired(lease) ? renewals.size() + 1 : lease, listener);
        connection.renewLease();
        open.add(connection);
        return connection;
    }

    int leasesGranted() {
        return renewals.size();
    }

    private boolean hasExpired(long lease) {
        return renewals.get(lease).plus(Etcd.LEASE).isBefore(clock.instant());
    }

    private void reach() {
        if (failure != null) {
            throw failure;
        }
    }

    private void deliver() {
        if (failure == null && !lagging) {
            for (Connection connection : List.copyOf(open)) {
                connection.copy = keys();
                connection.listener.run();
            }
        }
    }

    private final class Connection implements EtcdConnection {
        final Runnable listener;
        Map<String, ClusterRecord> copy = keys();
        final String endpoint;
        final long lease;
        boolean broken;

        Connection(String endpoint, long lease, Runnable listener) {
            this.endpoint = endpoint;
            this.lease = lease;
            this.listener = listener;
        }

        @Override
        public long lease() {
            return lease;
        }

        @Override
        public List<EtcdMember> members() {
            throw new UnsupportedOperationException();
        }

        @Override
        public void answerQuestions(String node, Function<String, CompletableFuture<String>> answerer) {}

        @Override
        public Optional<String> ask(String node, String question) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Map<String, ClusterRecord> records() {
            if (broken) {
                throw new EtcdException("cannot use etcd (compacted)", "check that it runs", null);
            }
            return copy;
        }

        @Override
        public Optional<String> firstUnreadableKey() {
            return Optional.ofNullable(unreadableKey);
        }

        @Override
        public void renewLease() {
            reach();
            if (deadEndpoints.contains(endpoint)) {
                throw new EtcdException("cannot use etcd at " + endpoint + " (no leader)", "check that it runs", null);
            }
            renewals.put(lease, clock.instant());
        }

        @Override
        public void announce(ClusterRecord.NodeAlive presence) {
            reach();
            writes++;
            leased.put(presence.key(), lease);
            put(presence);
        }

        @Override
        public boolean swap(String key, ClusterRecord before, ClusterRecord after, String unless) {
            if (!Objects.equals(copy.get(key), before)) {
                return false;
            }
            reach();
            if (!Objects.equals(keys.get(key), before) || (unless != null && keys.containsKey(unless))) {
                return false;
            }
            writes++;
            keys.compute(key, (same, old) -> after);
            deliver();
            return true;
        }

        @Override
        public void close() {
            open.remove(this);
        }
    }
}
