package dev.netmoor.store;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inputs of the desired state, except the facts read from the kernel. Storing the inputs lets a restarted daemon
 * follow the policy file and live commands while dockerd is down.
 *
 * @param bootId the ID of the boot in which the stored PIDs were valid
 * @param docker null if dockerd has never answered
 * @param policy the last valid policy file, or null if there is none
 */
public record StoredInputs(
        String bootId,
        @Nullable DockerState docker,
        @Nullable PolicyText policy,
        List<LiveChange> liveChanges,
        List<Lease> leases,
        DriverState driverState,
        ClusterState cluster) {
    public static final StoredInputs NONE =
            new StoredInputs("", null, null, List.of(), List.of(), DriverState.EMPTY, ClusterState.NONE);

    public StoredInputs {
        liveChanges = List.copyOf(liveChanges);
        leases = ChunkedList.copyOf(leases);
    }

    /** Marks all containers as stopped if the host has rebooted, because their PIDs now belong to other processes. */
    public StoredInputs inBoot(String present) {
        boolean rebooted = docker != null && !bootId.equals(present);
        return new StoredInputs(
                present,
                rebooted ? requireNonNull(docker).withEach(Container::stopped) : docker,
                policy,
                liveChanges,
                leases,
                driverState,
                cluster);
    }

    public StoredInputs with(DockerState newDocker) {
        return new StoredInputs(bootId, newDocker, policy, liveChanges, leases, driverState, cluster);
    }

    public StoredInputs withPolicy(@Nullable PolicyText newPolicy) {
        return new StoredInputs(bootId, docker, newPolicy, liveChanges, leases, driverState, cluster);
    }

    public StoredInputs withLiveChanges(List<LiveChange> newChanges) {
        return new StoredInputs(bootId, docker, policy, newChanges, leases, driverState, cluster);
    }

    public StoredInputs withLeases(List<Lease> newLeases) {
        return new StoredInputs(bootId, docker, policy, liveChanges, newLeases, driverState, cluster);
    }

    /** Most commands release nothing. The leases then keep their chunks, by which the store finds what changed. */
    public StoredInputs withoutLeases(List<Lease> released) {
        return released.isEmpty()
                ? this
                : withLeases(leases.stream()
                        .filter(lease -> !released.contains(lease))
                        .toList());
    }

    public StoredInputs with(DriverState newDriverState) {
        return new StoredInputs(bootId, docker, policy, liveChanges, leases, newDriverState, cluster);
    }

    public StoredInputs with(ClusterState newCluster) {
        return new StoredInputs(bootId, docker, policy, liveChanges, leases, driverState, newCluster);
    }
}
