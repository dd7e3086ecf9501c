package dev.netmoor.policies.api;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Scope;
import java.util.List;
import java.util.Map;

/** What one policy produced. Only the merge and finish stages read it. */
public record PolicyResult(
        Map<Scope, List<DesiredResource>> resources,
        List<Problem> problems,
        List<ClusterRecord> clusterRecords,
        List<Restriction> restrictions) {
    public static final PolicyResult EMPTY = new PolicyResult(Map.of(), List.of(), List.of(), List.of());

    public boolean hasOnlyResources() {
        return problems.isEmpty() && clusterRecords.isEmpty() && restrictions.isEmpty();
    }

    public List<DesiredResource> in(Scope scope) {
        return resources.getOrDefault(scope, List.of());
    }
}
