package dev.netmoor.reconciler.cli;

import dev.netmoor.model.problem.Problem;
import java.util.Collection;

/** The exit statuses. */
final class Exit {
    static final int YES = 0;
    static final int NO = 1;
    static final int ERROR = 2;

    private Exit() {}

    /** What is merely pending is no reason to say no. */
    static int given(Collection<Problem> problems) {
        return problems.stream().anyMatch(Problem::isError) ? NO : YES;
    }
}
