package dev.netmoor.reconciler.sync;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.store.etcd.Etcd;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Keeps counting a node as alive for a while after its key has gone, where the fault may not be that node's. */
final class AliveKeys {
    /** A leader of etcd that was frozen can revoke every lease when it wakes, and the nodes then write their keys again. */
    static final Duration HOLD_DOWN = Duration.ofSeconds(3);

    private final Map<ClusterRecord.NodeAlive, Instant> missedSince = new HashMap<>();

    /**
     * Returns the listed state with the alive keys that still count.
     *
     * @param connected when this node connected. After a shared outage, the others have a lease period to do so too
     */
    ClusterState addedTo(ClusterState listed, ClusterState before, Instant connected, Instant now) {
        Set<ClusterRecord.NodeAlive> missed = Delta.between(
                        before.all(ClusterRecord.NodeAlive.class), listed.all(ClusterRecord.NodeAlive.class))
                .gone()
                .stream()
                .filter(alive -> listed.records().containsKey(ClusterRecord.Node.keyOf(alive.node())))
                .collect(Collectors.toCollection(HashSet::new));
        missedSince.keySet().retainAll(missed);
        missed.forEach(alive -> missedSince.putIfAbsent(alive, now));
        if (!now.isBefore(connected.plus(Etcd.LEASE))) {
            missed.removeIf(
                    alive -> !now.isBefore(missedSince.getOrDefault(alive, now).plus(HOLD_DOWN)));
        }
        if (missed.isEmpty()) {
            return listed;
        }
        Map<String, ClusterRecord> records = new HashMap<>(listed.records());
        missed.forEach(alive -> records.put(alive.key(), alive));
        return listed.with(listed.current(), records);
    }
}
