package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.Problem;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of reconciling one scope.
 *
 * @param observed the last read, updated with the changes that succeeded since
 * @param repairs the planned changes that undo drift
 * @param hasCutoffs whether the plan found cutoffs, which are handled after all other steps
 * @param deferredReadiness the readiness step, which waits until all scopes are reconciled
 */
record ScopeResult(
        Observed observed,
        Set<Change> repairs,
        Unapplied unapplied,
        List<Problem> problems,
        boolean hasCutoffs,
        @Nullable Step deferredReadiness) {
    static final ScopeResult NONE = new ScopeResult(Observed.NOTHING, Set.of(), Unapplied.NONE, List.of(), false, null);

    ScopeResult {
        problems = List.copyOf(problems);
    }

    boolean succeeded() {
        return problems.isEmpty() && unapplied.isEmpty();
    }

    /**
     * Returns whether the NAT rules are known and complete. Otherwise a conntrack clean-up could end valid connections.
     */
    boolean allowsConntrackCleanUp() {
        return unapplied.leavesNatComplete(repairs);
    }
}
