package dev.netmoor.model.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The cluster records as they were last read from etcd.
 *
 * @param identity this host's identity, which is empty until it is first needed
 * @param wireguardKey this host's public key, which is empty until it is first needed
 * @param current whether etcd is still reachable
 * @param records the records by their etcd key
 */
public record ClusterState(
        @JsonProperty("identity") String identity,
        @JsonProperty("wireguardKey") String wireguardKey,
        @JsonProperty("current") boolean current,
        @JsonProperty("facts") Map<String, ClusterRecord> records,
        @JsonProperty("findings") ClusterFindings findings) {
    public static final ClusterState NONE = new ClusterState("", "", false, Map.of());

    public ClusterState {
        records = ImmutableSortedMap.copyOf(records);
        // Snapshots of the first release have no findings.
        findings = Objects.requireNonNullElse(findings, ClusterFindings.NONE);
    }

    public ClusterState(String identity, String wireguardKey, boolean current, Map<String, ClusterRecord> records) {
        this(identity, wireguardKey, current, records, ClusterFindings.NONE);
    }

    public ClusterState with(ClusterFindings others) {
        return new ClusterState(identity, wireguardKey, current, records, others);
    }

    /** Returns all records in the order of their keys. */
    public List<ClusterRecord> all() {
        return ImmutableList.copyOf(records.values());
    }

    public <F extends ClusterRecord> List<F> all(Class<F> type) {
        List<F> found = new ArrayList<>();
        for (ClusterRecord clusterRecord : all()) {
            if (type.isInstance(clusterRecord)) {
                found.add(type.cast(clusterRecord));
            }
        }
        return found;
    }

    /** Returns the record with this key, if it exists and has this type. */
    public <F extends ClusterRecord> Optional<F> at(String key, Class<F> type) {
        return Optional.ofNullable(records.get(key)).filter(type::isInstance).map(type::cast);
    }

    public boolean isAlive(String node) {
        return records.containsKey(new ClusterRecord.NodeAlive(node).key());
    }

    public ClusterState with(boolean nowCurrent, Map<String, ClusterRecord> others) {
        return new ClusterState(identity, wireguardKey, nowCurrent, others, findings);
    }

    public ClusterState knownBy(String newIdentity, String newKey) {
        return new ClusterState(newIdentity, newKey, current, records, findings);
    }
}
