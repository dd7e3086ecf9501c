package dev.netmoor.policies.finish;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.Map;

/** Tells each container with settings whether they are all in place, for {@code with-links} to wait on. */
public record ReadinessFiles(Topology topology, PolicyOutput output) {
    public void wish() {
        Map<String, Problem> firstProblem = new HashMap<>();
        for (Problem problem : output.problems()) {
            if (problem.container() != null && problem.severity() != Problem.Severity.NOTICE) {
                firstProblem.putIfAbsent(problem.container(), problem);
            }
        }
        for (ResolvedContainer member : topology.localContainers()) {
            Problem problem = firstProblem.get(member.name());
            if (problem == null
                    && member.container().networkOwner() != null
                    && !member.keys().equals(member.settings().keys())) {
                problem = firstProblem.get(topology.networkOwner(member).name());
            }
            if (member.sandbox().ownDev() && !member.settings().isEmpty()) {
                output.add(
                        member.sandbox(),
                        problem == null ? Readiness.READY : Readiness.waitingFor(problem),
                        Provenance.of(member.name(), "its settings"));
            }
        }
    }
}
