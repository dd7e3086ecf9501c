package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Applies steps to one scope and collects their outcome. Each instance serves one call, and turns one result into the
 * next.
 */
final class PlanExecutor {
    private final Scope scope;
    private final Kernel kernel;
    private final LastApplied lastApplied;
    private final BiConsumer<List<Change>, Set<Change>> onApplied;
    private final ScopeResult start;
    private final List<Problem> problems;
    private Unapplied unapplied;

    /** @param onApplied receives the changes of each step that succeeded, and the set of planned repairs */
    PlanExecutor(
            Scope scope,
            Kernel kernel,
            LastApplied lastApplied,
            BiConsumer<List<Change>, Set<Change>> onApplied,
            ScopeResult start) {
        this.scope = scope;
        this.kernel = kernel;
        this.lastApplied = lastApplied;
        this.onApplied = onApplied;
        this.start = start;
        this.problems = new ArrayList<>(start.problems());
        this.unapplied = start.unapplied();
    }

    /** Applies the plan, except for cutoffs, readiness and the repairs of throttled subsystems. */
    ScopeResult applyPlan(Plan plan, Set<Subsystem> throttled) {
        boolean hasCutoffs = false;
        Step readiness = null;
        for (Step step : plan.steps()) {
            if (step.subsystem() == Subsystem.CUTOFFS) {
                hasCutoffs = true; // Whether they can be removed is known only after the other steps.
            } else if (throttled.contains(step.subsystem()) && start.repairs().containsAll(step.changes())) {
                step.changes().forEach(lastApplied::postpone);
                unapplied = unapplied.withPostponed(step.changes());
            } else if (step.subsystem() == Subsystem.READINESS) {
                readiness = step;
            } else {
                apply(
                        step.subsystem(),
                        step.changes().stream()
                                .filter(change -> unapplied.allows(change, lastApplied))
                                .toList());
            }
        }
        return result(hasCutoffs, readiness);
    }

    /** Blocks the traffic that missing rules would have blocked, and unblocks it once those rules are in force. */
    ScopeResult failClosed(Desired desired) {
        CutoffPlanner cutoffs = new CutoffPlanner(desired, lastApplied.resources());
        cutoffs.plan().steps().forEach(this::apply);
        problems.addAll(cutoffs.problems(lastApplied::contains));
        apply(
                Subsystem.OPTIONS,
                unapplied.unguardedOptions(lastApplied).stream()
                        .map(option ->
                                new Change(option, null, Provenance.of(null, "its loopback guard is not in force")))
                        .toList());
        return result(start.hasCutoffs(), start.deferredReadiness());
    }

    ScopeResult applyReadiness(Step readiness) {
        apply(readiness);
        return result(start.hasCutoffs(), null);
    }

    private ScopeResult result(boolean hasCutoffs, @Nullable Step deferredReadiness) {
        Observed observed = new Observed(
                lastApplied.resources(),
                start.observed().foreign(),
                start.observed().unreadable());
        return new ScopeResult(observed, start.repairs(), unapplied, problems, hasCutoffs, deferredReadiness);
    }

    private void apply(Subsystem subsystem, List<Change> changes) {
        if (!changes.isEmpty()) {
            apply(new Step(scope, subsystem, changes));
        }
    }

    private void apply(Step step) {
        List<Failure> failures;
        try {
            failures = kernel.apply(step);
        } catch (RuntimeException failure) {
            ErrorDetail detail = Failures.detailOf(failure);
            failures = step.changes().stream()
                    .map(change -> new Failure(change, detail))
                    .toList();
        }
        Set<Change> failed = failures.stream().map(Failure::change).collect(Collectors.toSet());
        List<Change> applied = failed.isEmpty()
                ? step.changes()
                : step.changes().stream()
                        .filter(change -> !failed.contains(change))
                        .toList();
        applied.forEach(lastApplied::onApplied);
        onApplied.accept(applied, start.repairs());
        // A rejected table fails all its elements for the same reason, which is reported once for each setting.
        Set<Object> reported = new HashSet<>();
        failures.stream()
                .filter(failure -> reported.add(List.of(failure.change().provenance(), failure.detail())))
                .forEach(failure -> problems.add(failure.problem()));
        unapplied = unapplied.withFailed(failures);
    }
}
