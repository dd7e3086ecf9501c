package dev.netmoor.model.inventory;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyFile;
import java.util.List;

/** All the inputs from which the desired state is computed. */
public record Inventory(
        @JsonProperty("engine") DockerState docker,
        @JsonProperty("host") HostFacts host,
        @JsonProperty("policy") PolicyFile policy,
        @JsonProperty("liveChanges") List<LiveChange> liveChanges,
        @JsonProperty("leases") List<Lease> leases,
        @JsonProperty("registry") DriverState driverState,
        @JsonProperty("cluster") ClusterState cluster) {
    public Inventory {
        liveChanges = List.copyOf(liveChanges);
        leases = ChunkedList.copyOf(leases);
    }

    public Inventory with(List<LiveChange> newChanges) {
        return new Inventory(docker, host, policy, newChanges, leases, driverState, cluster);
    }

    public Inventory with(DockerState newDocker) {
        return new Inventory(newDocker, host, policy, liveChanges, leases, driverState, cluster);
    }

    public Inventory with(HostFacts newHost) {
        return new Inventory(docker, newHost, policy, liveChanges, leases, driverState, cluster);
    }

    public Inventory with(PolicyFile newPolicy) {
        return new Inventory(docker, host, newPolicy, liveChanges, leases, driverState, cluster);
    }

    public Inventory with(DriverState newDriverState) {
        return new Inventory(docker, host, policy, liveChanges, leases, newDriverState, cluster);
    }

    public Inventory with(ClusterState newCluster) {
        return new Inventory(docker, host, policy, liveChanges, leases, driverState, newCluster);
    }
}
