package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Computes the writes that give etcd this host's desired records, and that remove hosts which have been down too long. */
public final class EtcdDiff {
    /** A compare-and-swap of one key. Null means that the key does not exist. */
    public record Swap(
            @Nullable ClusterRecord before, @Nullable ClusterRecord after) {
        public String key() {
            return (after != null ? after : requireNonNull(before)).key();
        }
    }

    private EtcdDiff() {}

    /** The view must be the one from which the records were computed. A host without a node record changes nothing. */
    public static List<Swap> forOwnRecords(List<ClusterRecord> desired, ClusterState view, String node) {
        Set<String> keys = desired.stream().map(ClusterRecord::key).collect(Collectors.toSet());
        boolean admitted = desired.stream().anyMatch(ClusterRecord.Node.class::isInstance);
        return Stream.concat(
                        desired.stream()
                                .filter(record -> admitted
                                        && !record.equals(view.records().get(record.key())))
                                .map(record -> new Swap(view.records().get(record.key()), record)),
                        view.records().values().stream()
                                .filter(record -> admitted && record.isKeptBy(node) && !keys.contains(record.key()))
                                .map(record -> new Swap(record, null)))
                .toList();
    }

    /** Records the nodes that have gone down. Only the first of the live nodes writes these records. */
    public static List<Swap> toMarkDown(ClusterState view, String node, Instant now) {
        return !view.all(ClusterRecord.NodeAlive.class).stream()
                        .findFirst()
                        .equals(Optional.of(new ClusterRecord.NodeAlive(node)))
                ? List.of()
                : view.all(ClusterRecord.Node.class).stream()
                        .map(other -> new ClusterRecord.NodeDown(other.node(), now))
                        .filter(down ->
                                !view.isAlive(down.node()) && !view.records().containsKey(down.key()))
                        .map(down -> new Swap(null, down))
                        .toList();
    }

    /** Returns the nodes that have been down for longer than the grace period. */
    public static List<String> expiredNodes(ClusterState view, Duration grace, Instant now) {
        return view.all(ClusterRecord.NodeDown.class).stream()
                .filter(down ->
                        !view.isAlive(down.node()) && down.since().plus(grace).isBefore(now))
                .map(ClusterRecord.NodeDown::node)
                .toList();
    }

    /** The node's down record is removed last, so that another host finishes the work if this one fails. */
    public static List<Swap> toRemove(ClusterState view, String node) {
        return view.records().values().stream()
                .filter(record -> record.node().equals(node))
                .sorted(Comparator.comparing(ClusterRecord.NodeDown.class::isInstance))
                .map(record -> new Swap(record, null))
                .toList();
    }
}
