package dev.netmoor.policies.finish;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells a container whether all of its settings are in force. {@code with-links} waits for that.
 *
 * @param problem the first problem that the container must wait for, if it has any
 */
public record ReadinessPolicy(
        ResolvedContainer container, @Nullable Problem problem) implements Policy {

    public static void select(Topology topology, Collection<Problem> problems, Selection selection) {
        Map<String, Problem> firstProblem = new HashMap<>();
        for (Problem problem : problems) {
            if (problem.container() != null && problem.severity() != Problem.Severity.NOTICE) {
                firstProblem.putIfAbsent(problem.container(), problem);
            }
        }
        selection.addForEach(topology.withAnySetting(), container -> {
            Problem problem = firstProblem.get(container.name());
            // A setting that passed to the owner of the network namespace has its problems there.
            if (problem == null
                    && container.docker().networkOwner() != null
                    && !container.keys().equals(container.settings().keys())) {
                problem = firstProblem.get(container.networkOwner().name());
            }
            return new ReadinessPolicy(container, problem);
        });
    }

    @Override
    public void evaluate(PolicyOutput output) {
        if (container.sandbox().ownDev()) {
            output.add(
                    container.sandbox(),
                    problem == null ? Readiness.READY : Readiness.waitingFor(problem),
                    Provenance.of(container.name(), "its settings"));
        }
    }
}
