package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.cluster.Cluster;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Policy;
import java.util.List;

/** Everything that decides the desired state. */
public record Inventory(
        @JsonProperty("engine") Engine engine,
        @JsonProperty("host") HostFacts host,
        @JsonProperty("policy") Policy policy,
        @JsonProperty("liveChanges") List<LiveChange> liveChanges,
        @JsonProperty("leases") List<Lease> leases,
        @JsonProperty("registry") Registry registry,
        @JsonProperty("cluster") Cluster cluster) {
    public Inventory {
        liveChanges = List.copyOf(liveChanges);
        leases = List.copyOf(leases);
    }

    public Inventory with(List<LiveChange> newChanges) {
        return new Inventory(engine, host, policy, newChanges, leases, registry, cluster);
    }

    public Inventory with(Engine newEngine) {
        return new Inventory(newEngine, host, policy, liveChanges, leases, registry, cluster);
    }

    public Inventory with(HostFacts newHost) {
        return new Inventory(engine, newHost, policy, liveChanges, leases, registry, cluster);
    }

    public Inventory with(Policy newPolicy) {
        return new Inventory(engine, host, newPolicy, liveChanges, leases, registry, cluster);
    }

    public Inventory with(Registry newRegistry) {
        return new Inventory(engine, host, policy, liveChanges, leases, newRegistry, cluster);
    }

    public Inventory with(Cluster newCluster) {
        return new Inventory(engine, host, policy, liveChanges, leases, registry, newCluster);
    }
}
