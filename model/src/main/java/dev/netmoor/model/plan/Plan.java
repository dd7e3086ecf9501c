package dev.netmoor.model.plan;

import dev.netmoor.model.problem.Problem;
import java.util.List;

/** The ordered steps that bring one scope to its desired state, and the problems that block other changes. */
public record Plan(List<Step> steps, List<Problem> problems) {
    public Plan {
        steps = List.copyOf(steps);
        problems = List.copyOf(problems);
    }

    public List<Change> changes() {
        return steps.stream().flatMap(step -> step.changes().stream()).toList();
    }
}
