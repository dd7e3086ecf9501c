package dev.netmoor.reconciler.sync;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.store.etcd.Etcd;
import dev.netmoor.store.etcd.EtcdConnection;
import dev.netmoor.store.etcd.EtcdException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** An in-memory etcd, with leases that expire and a watch that can lag or fail. */
final class FakeEtcd implements EtcdSyncer.Connector {
    final List<ClusterConfig.Etcd> attempts = new ArrayList<>();
    int writes;
    String unreadableKey;

    private final InstantSource clock;
    private final Map<String, ClusterRecord> keys = new TreeMap<>();
    private final Map<String, Connection> leased = new HashMap<>();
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
                .filter(key -> leased.get(key).hasExpired())
                .toList();
        if (!expired.isEmpty()) {
            expired.forEach(keys::remove);
            expired.forEach(leased::remove);
            deliver();
        }
    }

    @Override
    public EtcdConnection connect(ClusterConfig.Etcd settings, Runnable listener) {
        attempts.add(settings);
        reach();
        Connection connection = new Connection(listener);
        open.add(connection);
        return connection;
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
        Instant renewed = clock.instant();
        boolean broken;

        Connection(Runnable listener) {
            this.listener = listener;
        }

        boolean hasExpired() {
            return renewed.plus(Etcd.LEASE).isBefore(clock.instant());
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
            renewed = clock.instant();
        }

        @Override
        public void announce(ClusterRecord.NodeAlive presence) {
            reach();
            writes++;
            leased.put(presence.key(), this);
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
