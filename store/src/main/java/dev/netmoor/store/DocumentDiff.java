package dev.netmoor.store;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Leases;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The documents to write and to delete in order to get from one state of the store to another. */
record DocumentDiff(Map<Documents.Name, Object> changed, Set<Documents.Name> deleted) {
    /** Unchanged containers, leases and cluster records are left out first, because there can be thousands. */
    static DocumentDiff between(StoredInputs old, StoredInputs fresh) {
        Delta<Container> containers = Delta.between(containersOf(old), containersOf(fresh));
        Set<String> withOtherLeases = Delta.between(old.leases(), fresh.leases())
                .both()
                .map(Lease::container)
                .collect(Collectors.toSet());
        Delta<ClusterRecord> records =
                Delta.between(old.cluster().all(), fresh.cluster().all());
        Map<Documents.Name, Object> was = Documents.of(only(old, containers.gone(), withOtherLeases, records.gone()));
        Map<Documents.Name, Object> now = Documents.of(only(fresh, containers.come(), withOtherLeases, records.come()));
        return new DocumentDiff(
                ImmutableMap.copyOf(
                        Maps.filterEntries(now, document -> !document.getValue().equals(was.get(document.getKey())))),
                Sets.difference(was.keySet(), now.keySet()).immutableCopy());
    }

    Stream<Documents.Name> names() {
        return Stream.concat(changed.keySet().stream(), deleted.stream());
    }

    boolean isEmpty() {
        return changed.isEmpty() && deleted.isEmpty();
    }

    private static List<Container> containersOf(StoredInputs inputs) {
        return inputs.docker() == null ? List.of() : inputs.docker().containers();
    }

    private static StoredInputs only(
            StoredInputs whole,
            Collection<Container> containers,
            Set<String> leaseHolders,
            Collection<ClusterRecord> records) {
        StoredInputs part = whole.withLeases(
                        leaseHolders.isEmpty() ? List.of() : Leases.ofContainers(whole.leases(), leaseHolders))
                .with(whole.cluster().with(false, Maps.uniqueIndex(records, ClusterRecord::key)));
        DockerState docker = whole.docker();
        return docker == null
                ? part
                : part.with(new DockerState(docker.version(), List.copyOf(containers), docker.networks()));
    }
}
