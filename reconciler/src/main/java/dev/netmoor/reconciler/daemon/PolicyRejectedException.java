package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.problem.Problem;
import java.util.List;

/** The policy file cannot be used. The exception lists all the reasons. */
public final class PolicyRejectedException extends RuntimeException {
    private final transient List<Problem> problems;

    public PolicyRejectedException(List<Problem> problems) {
        super(problems.toString(), null, false, false);
        this.problems = List.copyOf(problems);
    }

    public List<Problem> problems() {
        return problems;
    }
}
