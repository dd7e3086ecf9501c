package dev.netmoor.policies.api;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Collects what one policy produces. */
public final class PolicyOutput {
    private final Map<Scope, List<DesiredResource>> resources = new HashMap<>();
    private final List<Problem> problems = new ArrayList<>();
    private final List<ClusterRecord> clusterRecords = new ArrayList<>();
    private final List<Restriction> restrictions = new ArrayList<>();

    PolicyOutput() {}

    public void addOnHost(Resource resource, Provenance provenance) {
        add(Scope.HOST, resource, provenance);
    }

    public void add(Scope scope, Resource resource, Provenance provenance) {
        add(scope, new DesiredResource(resource, provenance));
    }

    public void add(Scope scope, DesiredResource desired) {
        resources.computeIfAbsent(scope, first -> new ArrayList<>()).add(desired);
    }

    public void addClusterRecord(ClusterRecord record) {
        clusterRecords.add(record);
    }

    public void require(Restriction restriction) {
        restrictions.add(restriction);
    }

    public void report(Problem problem) {
        problems.add(problem);
    }

    PolicyResult result() {
        return new PolicyResult(
                Map.copyOf(resources), List.copyOf(problems), List.copyOf(clusterRecords), List.copyOf(restrictions));
    }
}
