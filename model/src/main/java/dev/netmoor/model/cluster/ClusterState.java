package dev.netmoor.model.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What etcd last said.
 *
 * @param identity this host's own; empty until it is first needed
 * @param wireguardKey the public half of this host's; empty until it is first needed
 * @param current whether etcd still answers
 * @param facts by key
 */
public record ClusterState(
        @JsonProperty("identity") String identity,
        @JsonProperty("wireguardKey") String wireguardKey,
        @JsonProperty("current") boolean current,
        @JsonProperty("facts") Map<String, ClusterRecord> facts) {
    public static final ClusterState NONE = new ClusterState("", "", false, Map.of());

    public ClusterState {
        facts = ImmutableSortedMap.copyOf(facts);
    }

    /** In order of key. */
    public List<ClusterRecord> all() {
        return ImmutableList.copyOf(facts.values());
    }

    public <F extends ClusterRecord> List<F> all(Class<F> type) {
        List<F> found = new ArrayList<>();
        for (ClusterRecord fact : all()) {
            if (type.isInstance(fact)) {
                found.add(type.cast(fact));
            }
        }
        return found;
    }

    /** What is in the place of that one. */
    public <F extends ClusterRecord> Optional<F> at(String key, Class<F> type) {
        return Optional.ofNullable(facts.get(key)).filter(type::isInstance).map(type::cast);
    }

    public boolean isAlive(String node) {
        return facts.containsKey(new ClusterRecord.NodeAlive(node).key());
    }

    public ClusterState with(boolean nowCurrent, Map<String, ClusterRecord> others) {
        return new ClusterState(identity, wireguardKey, nowCurrent, others);
    }

    public ClusterState knownBy(String newIdentity, String newKey) {
        return new ClusterState(newIdentity, newKey, current, facts);
    }
}
