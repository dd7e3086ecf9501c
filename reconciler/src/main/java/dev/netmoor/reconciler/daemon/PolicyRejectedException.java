package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.problem.Problem;
import java.util.List;

/** A file cannot be used, for all these reasons. */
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
