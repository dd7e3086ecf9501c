package dev.netmoor.model.plan;

import dev.netmoor.model.problem.Problem;
import java.util.List;

/** The steps that take one scope from what it is to what it should be, in order, and what stands in the way. */
public record Plan(List<Step> steps, List<Problem> problems) {
    public Plan {
        steps = List.copyOf(steps);
        problems = List.copyOf(problems);
    }

    public List<Change> changes() {
        return steps.stream().flatMap(step -> step.changes().stream()).toList();
    }
}
