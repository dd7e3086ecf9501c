package dev.netmoor.reconciler.cli;

import dev.netmoor.model.problem.Problem;
import java.util.Collection;

/** The exit statuses. */
final class Exit {
    static final int YES = 0;
    static final int NO = 1;
    static final int ERROR = 2;

    private Exit() {}

    /** Only errors make the status non-zero. Pending problems and notices do not. */
    static int given(Collection<Problem> problems) {
        return problems.stream().anyMatch(Problem::isError) ? NO : YES;
    }
}
