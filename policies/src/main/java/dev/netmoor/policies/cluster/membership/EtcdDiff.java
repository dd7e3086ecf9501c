package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.collect.Delta;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says how etcd must change: to hold what this host wants, and to forget hosts that have been silent too long. */
public final class EtcdDiff {
    /** A change that is made only if etcd still has what it had. Null is no key. */
    public record Swap(
            @Nullable ClusterRecord before, @Nullable ClusterRecord after) {
        public String key() {
            return (after != null ? after : requireNonNull(before)).key();
        }
    }

    private EtcdDiff() {}

    /** The view is the one that the facts were wanted in. A host that does not want its name owns nothing. */
    public static List<Swap> toHold(List<ClusterRecord> wanted, ClusterState view, String node) {
        Set<String> keys = wanted.stream().map(ClusterRecord::key).collect(Collectors.toSet());
        boolean admitted = wanted.stream().anyMatch(ClusterRecord.Node.class::isInstance);
        return Stream.concat(
                        wanted.stream()
                                .filter(record ->
                                        admitted && !record.equals(view.facts().get(record.key())))
                                .map(record -> new Swap(view.facts().get(record.key()), record)),
                        view.facts().values().stream()
                                .filter(record -> admitted
                                        && record.node().equals(node)
                                        && !keys.contains(record.key())
                                        && !(record instanceof ClusterRecord.NodeAlive))
                                .map(record -> new Swap(record, null)))
                .toList();
    }

    /** The view, with those of its hosts still alive that were so before. */
    public static ClusterState withPresences(ClusterState view, ClusterState before) {
        List<ClusterRecord.NodeAlive> missed = Delta.between(
                        before.all(ClusterRecord.NodeAlive.class), view.all(ClusterRecord.NodeAlive.class))
                .gone()
                .stream()
                .filter(presence -> view.facts().containsKey(ClusterRecord.Node.keyOf(presence.node())))
                .toList();
        if (missed.isEmpty()) {
            return view;
        }
        Map<String, ClusterRecord> records = new HashMap<>(view.facts());
        missed.forEach(presence -> records.put(presence.key(), presence));
        return view.with(view.current(), records);
    }

    /** Notes who has gone silent. Of the hosts that are alive, only the first does. */
    public static List<Swap> absences(ClusterState view, String node, Instant now) {
        return !view.all(ClusterRecord.NodeAlive.class).stream()
                        .findFirst()
                        .equals(Optional.of(new ClusterRecord.NodeAlive(node)))
                ? List.of()
                : view.all(ClusterRecord.Node.class).stream()
                        .map(other -> new ClusterRecord.NodeDown(other.node(), now))
                        .filter(absence ->
                                !view.isAlive(absence.node()) && !view.facts().containsKey(absence.key()))
                        .map(absence -> new Swap(null, absence))
                        .toList();
    }

    /** The hosts that have been silent for longer than the grace. */
    public static List<String> dead(ClusterState view, Duration grace, Instant now) {
        return view.all(ClusterRecord.NodeDown.class).stream()
                .filter(absence -> !view.isAlive(absence.node())
                        && absence.since().plus(grace).isBefore(now))
                .map(ClusterRecord.NodeDown::node)
                .toList();
    }

    /** Its absence goes last, so that another host finishes the work if this one fails. */
    public static List<Swap> toForget(ClusterState view, String node) {
        return view.facts().values().stream()
                .filter(record -> record.node().equals(node))
                .sorted(Comparator.comparing(ClusterRecord.NodeDown.class::isInstance))
                .map(record -> new Swap(record, null))
                .toList();
    }
}
