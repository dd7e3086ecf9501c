package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Readiness;
import java.util.HashMap;
import java.util.Map;

/** Tells each container with settings whether they are all in place, for {@code with-links} to wait on. */
record ReadinessPolicy(Roster roster, Wishes wishes) {
    void wish() {
        Map<String, Problem> firstProblem = new HashMap<>();
        for (Problem problem : wishes.problems()) {
            if (problem.container() != null && problem.severity() != Problem.Severity.NOTICE) {
                firstProblem.putIfAbsent(problem.container(), problem);
            }
        }
        for (Member member : roster.members()) {
            Problem problem = firstProblem.get(member.name());
            if (problem == null
                    && member.container().networkOwner() != null
                    && !member.keys().equals(member.settings().keys())) {
                problem = firstProblem.get(roster.networkOwner(member).name());
            }
            if (member.sandbox().ownDev() && !member.settings().isEmpty()) {
                wishes.want(
                        member.sandbox(),
                        problem == null ? Readiness.READY : Readiness.waitingFor(problem),
                        Cause.of(member.name(), "its settings"));
            }
        }
    }
}
