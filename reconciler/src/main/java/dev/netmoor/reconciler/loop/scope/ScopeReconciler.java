package dev.netmoor.reconciler.loop.scope;

import com.google.common.collect.Maps;
import com.google.common.collect.Streams;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.reconciler.plan.ReadinessGate;
import dev.netmoor.reconciler.plan.ScopePlanner;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reconciles one scope: it observes the dirty parts, plans, has the plan applied, and schedules retries. */
public final class ScopeReconciler {
    public enum State {
        /** The scope has work, problems or a scheduled retry. */
        ACTIVE,
        /** The scope matches its desired state, so a pass can skip it. */
        CONVERGED,
        /** The container has no desired resources and is known to hold none of netmoor's, so it needs no reconciler. */
        UNMANAGED
    }

    private final Scope scope;
    private final Kernel kernel;
    private final Consumer<List<AppliedChange>> changeListener;
    private final ConntrackCleaner conntrack;
    private final FirewallRechecker rechecker;
    private final DirtyTracker dirty = new DirtyTracker();
    private final LastApplied lastApplied = new LastApplied();
    private final Backoff retry = Backoff.afterFailures();
    private final RepairLimiters limiters = new RepairLimiters();
    private @Nullable String container;
    private @Nullable OrphanRetention retention;
    private ScopeResult result = ScopeResult.NONE;

    public ScopeReconciler(
            Scope scope, Kernel kernel, ConntrackWalks walks, Consumer<List<AppliedChange>> changeListener) {
        this.scope = scope;
        this.kernel = kernel;
        this.changeListener = changeListener;
        this.conntrack = new ConntrackCleaner(scope, kernel, walks);
        this.rechecker = new FirewallRechecker(kernel, walks);
    }

    /** Returns whether the scope now needs to be reconciled. */
    public boolean setDesired(List<DesiredResource> desired, @Nullable String containerName) {
        dirty.setDesired(desired);
        container = containerName;
        return dirty.hasWork();
    }

    public void markDirty(Set<Subsystem> subsystems) {
        dirty.markDirty(subsystems);
    }

    public boolean isDue(Instant now) {
        return dirty.hasWork() || due().filter(due -> !now.isBefore(due)).isPresent();
    }

    /** Returns the time of the earliest scheduled retry. */
    public Optional<Instant> due() {
        return Streams.concat(retry.due().stream(), conntrack.due().stream(), rechecker.due().stream(), limiters.due())
                .min(Comparator.naturalOrder());
    }

    /**
     * Applies every change except readiness, which waits for the other scopes.
     *
     * @param retentionReason why the desired state may be incomplete and orphans must be kept, or null if it is complete
     */
    public void reconcile(Instant now, Desired desired, OrphanRetention.@Nullable Reason retentionReason) {
        // A container is cheap to read in full, and a failure is reported only after a full read.
        if (scope != Scope.HOST || retentionReason != null || !result.succeeded() || due().isPresent()) {
            dirty.markDirty(ReadSet.ALL.whole());
        }
        if (retention != null && retention.reason() != retentionReason) {
            retention = null;
        }
        DirtyTracker.Task task = dirty.next();
        result = attempt(task, now, desired.docker(), retentionReason);
        if (!result.succeeded() && !task.readSet().equals(ReadSet.ALL)) {
            dirty.markDirty(ReadSet.ALL.whole());
            result = attempt(dirty.next(), now, desired.docker(), retentionReason);
        }
        if (scope == Scope.HOST && (result.hasCutoffs() || retentionReason != null || !result.succeeded())) {
            result = executor(result).failClosed(desired);
        }
        if (!result.unapplied().needsRetry() && result.deferredReadiness() != null) {
            retry.suspend(); // Whether this attempt succeeded is known only after readiness is written.
        } else {
            retry.recordAttempt(!result.unapplied().needsRetry(), now);
        }
    }

    private ScopeResult attempt(
            DirtyTracker.Task task,
            Instant now,
            DockerState dockerState,
            OrphanRetention.@Nullable Reason retentionReason) {
        try {
            Observed observed = kernel.observe(scope, task.readSet())
                    .adopting(task.desired())
                    .within(task.readSet());
            conntrack.onObserved(task.readSet(), observed);
            List<DesiredResource> desired = withOrphans(task.desired(), observed, dockerState, retentionReason);
            Plan plan = ScopePlanner.plan(scope, desired, observed, lastApplied::provenanceOf, resource -> container);
            Set<Change> repairs =
                    plan.changes().stream().filter(lastApplied::isRepair).collect(Collectors.toUnmodifiableSet());
            lastApplied.onObserved(task.readSet(), observed, desired);
            lastApplied.updateProvenance(task.added());
            ScopeResult planned = new ScopeResult(
                    result.observed().renewed(task.readSet().whole(), observed),
                    repairs,
                    Unapplied.ofUnreadable(observed.unreadable()),
                    plan.problems(),
                    false,
                    null);
            return executor(planned)
                    .applyPlan(
                            plan,
                            limiters.throttle(
                                    repairs.isEmpty()
                                            ? Stream.empty()
                                            : plan.changes().stream().filter(repairs::contains),
                                    now));
        } catch (RuntimeException failure) {
            limiters.onNoDrift(now); // Otherwise an overdue repair would override the backoff.
            return failedResult(Failures.detailOf(failure));
        }
    }

    private List<DesiredResource> withOrphans(
            List<DesiredResource> desired,
            Observed observed,
            DockerState dockerState,
            OrphanRetention.@Nullable Reason reason) {
        if (reason == null) {
            return desired;
        }
        if (retention == null) {
            retention = new OrphanRetention(reason, desired, dockerState);
        }
        retention.collectOrphans(scope, desired, observed);
        return retention.addedTo(desired, dockerState, container);
    }

    private ScopeResult failedResult(ErrorDetail detail) {
        Map<Subsystem, ErrorDetail> unreadable = Maps.toMap(ReadSet.ALL.whole(), subsystem -> detail);
        Provenance provenance = container == null ? Provenance.HOST : Provenance.of(container, "its namespaces");
        return new ScopeResult(
                new Observed(lastApplied.resources(), result.observed().foreign(), unreadable),
                result.repairs(),
                Unapplied.ofUnreadable(unreadable),
                List.of(provenance.error(ProblemCode.PASS_FAILED, detail.cause(), detail.cure())),
                false,
                null);
    }

    private PlanExecutor executor(ScopeResult start) {
        return new PlanExecutor(scope, kernel, lastApplied, this::onApplied, start);
    }

    private void onApplied(List<Change> changes, Set<Change> repairs) {
        conntrack.onApplied(changes);
        if (scope == Scope.HOST) {
            rechecker.onApplied(changes);
        }
        changeListener.accept(changes.stream()
                .map(change -> new AppliedChange(container, change, !repairs.isEmpty() && repairs.contains(change)))
                .toList());
    }

    public void cleanUpConntrack(Inventory inventory, Instant now) {
        if (scope == Scope.HOST && !result.observed().unreadable().containsKey(Subsystem.NFTABLES)) {
            rechecker.run(lastApplied, now);
        }
        conntrack.run(result, inventory, container, now);
    }

    /** Applies the deferred readiness step, unless the gate blocks it. */
    public void writeReadiness(ReadinessGate gate, Instant now) {
        Step step = result.deferredReadiness();
        if (step == null || gate.blocks(container, step.changes().get(0))) {
            return;
        }
        result = executor(result).applyReadiness(step);
        if (retry.due().isEmpty()) {
            retry.recordAttempt(!result.unapplied().needsRetry(), now);
        }
    }

    public State state() {
        if (isEmptyContainer() && !result.unapplied().needsRetry()) {
            return State.UNMANAGED;
        }
        return !dirty.hasWork() && result.succeeded() && result.deferredReadiness() == null && due().isEmpty()
                ? State.CONVERGED
                : State.ACTIVE;
    }

    /** Returns the last read, updated with the changes that succeeded since. */
    public Observed observed() {
        return result.observed();
    }

    /** A container with no desired and no known resources reports no problems, even if it cannot be read. */
    public Stream<Problem> problems() {
        return isEmptyContainer()
                ? Stream.empty()
                : Streams.concat(
                        result.problems().stream(),
                        conntrack.problem().stream(),
                        rechecker.problem().stream(),
                        limiters.problems());
    }

    /** Returns the desired tables and rule groups that are not loaded, each with the reason. */
    public Map<Resource, ErrorDetail> missingRules() {
        Map<Resource, ErrorDetail> missing = new LinkedHashMap<>();
        if (!result.unapplied().isEmpty()) {
            dirty.desired().stream()
                    .map(DesiredResource::resource)
                    .filter(rules -> (rules instanceof Ruleset || rules instanceof RuleGroup)
                            && !isOfFlowLog(rules)
                            && !lastApplied.contains(rules))
                    .sorted(Comparator.comparing(Resource::kind)
                            .thenComparing(rules -> rules.key() != Ruleset.Table.INET))
                    .forEach(rules ->
                            result.unapplied().whyMissing(rules).ifPresent(detail -> missing.put(rules, detail)));
        }
        return missing;
    }

    /** The daemon can do its work without the flow log. */
    private static boolean isOfFlowLog(Resource rules) {
        return rules.key() == Ruleset.Table.FLOWS || rules.key() == RuleFeature.FLOWS;
    }

    private boolean isEmptyContainer() {
        return scope != Scope.HOST
                && dirty.desired().isEmpty()
                && result.observed().ours().isEmpty();
    }
}
