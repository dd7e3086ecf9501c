package dev.netmoor.model.desired;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * The resources that should exist, with all else that the policies decided.
 *
 * @param docker Docker's containers and networks, with those networks and endpoints that only netmoor knows of
 * @param scopes the resources of each scope that has any
 * @param settings the settings of each running container that has any, by name
 * @param leases the leases to store, and to pass back in the next inventory
 * @param clusterRecords what etcd should have from this host
 * @param bugs the exceptions that policies threw. The resources of those policies are missing
 */
public record Desired(
        DockerState docker,
        Map<Scope, List<DesiredResource>> scopes,
        Map<String, Settings> settings,
        List<ResolvedLink> links,
        List<ResolvedService> services,
        List<Problem> problems,
        List<Lease> leases,
        List<ClusterRecord> clusterRecords,
        List<Restriction> restrictions,
        List<RuntimeException> bugs) {
    public static final Desired NOTHING = new Desired(
            DockerState.EMPTY,
            Map.of(),
            Map.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of());

    /** Returns a copy with other resources. */
    public Desired with(Map<Scope, List<DesiredResource>> all) {
        return new Desired(
                docker, all, settings, links, services, problems, leases, clusterRecords, restrictions, bugs);
    }

    public Settings settingsOf(Container container) {
        return settings.getOrDefault(container.name(), Settings.NONE);
    }

    public List<DesiredResource> in(Scope scope) {
        return scopes.getOrDefault(scope, List.of());
    }

    public <R extends Resource> List<R> in(Scope scope, Class<R> type) {
        List<R> found = new ArrayList<>();
        for (List<DesiredResource> chunk : ChunkedList.chunksOf(in(scope))) {
            if (!(chunk instanceof ResourceChunk known) || known.hasAny(type)) {
                for (DesiredResource item : chunk) {
                    if (item.isMade() && type.isInstance(item.resource())) {
                        found.add(type.cast(item.resource()));
                    }
                }
            }
        }
        return Collections.unmodifiableList(found);
    }
}
