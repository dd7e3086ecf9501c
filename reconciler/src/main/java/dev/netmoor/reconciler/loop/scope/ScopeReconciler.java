package dev.netmoor.reconciler.loop.scope;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one scope as it is wanted: reads it, diffs, applies, and knows when to come back. */
public final class ScopeReconciler {
    private static final Logger LOG = LoggerFactory.getLogger(ScopeReconciler.class);

    private final Scope scope;
    private final Kernel kernel;
    private final Consumer<AppliedChange> changeListener;
    private final ConntrackCleaner flows;
    private final DirtyTracker agenda = new DirtyTracker();
    private final LastApplied ledger = new LastApplied();
    private final Backoff retry = Backoff.afterFailures();
    private final Map<Subsystem, RepairLimiter> fights = new EnumMap<>(Subsystem.class);

    private @Nullable String container;
    private @Nullable OrphanRetention inheritance;

    // What the last visit found and did.
    private Observed found = Observed.NOTHING;
    private Set<Change> repairs = Set.of();
    private final List<Problem> problems = new ArrayList<>();
    private Unapplied shortfall = new Unapplied(ledger);
    private boolean foundCutoffs;
    private @Nullable Step readiness;

    public ScopeReconciler(Scope scope, Kernel kernel, Consumer<AppliedChange> changeListener) {
        this.scope = scope;
        this.kernel = kernel;
        this.changeListener = changeListener;
        this.flows = new ConntrackCleaner(scope, kernel);
    }

    /** Returns whether there is work. */
    public boolean want(List<DesiredResource> newWanted, @Nullable String name) {
        agenda.setDesired(newWanted);
        container = name;
        return agenda.hasWork();
    }

    public void doubt(Set<Subsystem> subsystems) {
        agenda.markDirty(subsystems);
    }

    public boolean needsVisit(Instant now) {
        return agenda.hasWork() || due().filter(due -> !now.isBefore(due)).isPresent();
    }

    public Optional<Instant> due() {
        return Streams.concat(
                        retry.due().stream(),
                        flows.due().stream(),
                        fights.values().stream().flatMap(fight -> fight.due().stream()))
                .min(Comparator.naturalOrder());
    }

    /**
     * Makes every change but the one to readiness, which has to wait for the other scopes.
     *
     * @param doubt why the desired state may lack something, so that what it does not explain must be kept
     */
    public void visit(Instant now, Desired desired, OrphanRetention.@Nullable Reason doubt) {
        // A container holds little. Trouble is judged only on a reading of everything.
        if (scope != Scope.HOST || doubt != null || !isWell() || due().isPresent()) {
            agenda.markDirty(ReadSet.ALL.whole());
        }
        if (inheritance != null && inheritance.reason() != doubt) {
            inheritance = null;
        }
        DirtyTracker.Task task = agenda.next();
        serve(task, now, desired.docker(), doubt);
        if (!isWell() && !task.readSet().equals(ReadSet.ALL)) {
            agenda.markDirty(ReadSet.ALL.whole());
            serve(agenda.next(), now, desired.docker(), doubt);
        }
        if (scope == Scope.HOST && (foundCutoffs || doubt != null || !isWell())) {
            failClosed(desired);
        }
        noteHoldings();
        if (!shortfall.needsRetry() && readiness != null) {
            retry.suspend(); // Whether this visit worked is known only after the announcement.
        } else {
            retry.recordAttempt(!shortfall.needsRetry(), now);
        }
    }

    private boolean isWell() {
        return problems.isEmpty() && shortfall.isEmpty();
    }

    private void serve(DirtyTracker.Task task, Instant now, DockerState dockerState, OrphanRetention.@Nullable Reason doubt) {
        readiness = null;
        foundCutoffs = false;
        problems.clear();
        shortfall = new Unapplied(ledger);
        try {
            Plan plan = plan(task, dockerState, doubt);
            problems.addAll(plan.problems());
            Map<Subsystem, Boolean> mayRepair = judgeFights(plan, now);
            for (Step step : plan.steps()) {
                if (step.subsystem() == Subsystem.CUTOFFS) {
                    foundCutoffs = true; // Whether they can go is known only after the other steps.
                } else if (!mayRepair.getOrDefault(step.subsystem(), true) && repairs.containsAll(step.changes())) {
                    step.changes().forEach(ledger::postpone);
                    step.changes().forEach(shortfall::postpone);
                } else if (step.subsystem() == Subsystem.READINESS) {
                    readiness = step;
                } else {
                    apply(
                            step.subsystem(),
                            step.changes().stream().filter(shortfall::allows).toList());
                }
            }
        } catch (RuntimeException failure) {
            ErrorDetail detail = troubleOf(failure);
            problems.add((container == null ? Provenance.HOST : Provenance.of(container, "its namespaces"))
                    .error(ProblemCode.PASS_FAILED, detail.cause(), detail.cure()));
            fights.values().forEach(fight -> fight.onNoDrift(now)); // Or one that is overdue would overrule the back-off.
            found = new Observed(List.of(), found.foreign(), Maps.toMap(ReadSet.ALL.whole(), subsystem -> detail));
            shortfall.couldNotRead(found.unreadable());
        }
    }

    /** Closes what the missing rules would have kept closed, and opens it again once they are in force. */
    private void failClosed(Desired desired) {
        CutoffPlanner fallback = new CutoffPlanner(desired, ledger.resources());
        fallback.plan().steps().forEach(this::apply);
        problems.addAll(fallback.problems(ledger::contains));
        apply(
                Subsystem.OPTIONS,
                shortfall.unguardedSwitches().stream()
                        .map(option ->
                                new Change(option, null, Provenance.of(null, "its loopback guard is not in force")))
                        .toList());
    }

    /** The tables and rule groups that are wanted and not loaded, each with the reason. */
    public Map<Resource, ErrorDetail> missingRules() {
        Map<Resource, ErrorDetail> missing = new LinkedHashMap<>();
        if (!shortfall.isEmpty()) {
            agenda.desired().stream()
                    .map(DesiredResource::resource)
                    .filter(rules -> (rules instanceof Ruleset || rules instanceof RuleGroup) && !ledger.contains(rules))
                    .sorted(Comparator.comparing(Resource::kind))
                    .forEach(rules -> shortfall.whyMissing(rules).ifPresent(detail -> missing.put(rules, detail)));
        }
        return missing;
    }

    private void noteHoldings() {
        found = new Observed(ledger.resources(), found.foreign(), found.unreadable());
    }

    public void sweepFlows(Inventory inventory, Instant now) {
        flows.run(this, inventory, container, now);
    }

    /** Tells the container that all is in place, unless something of its settings failed, here or on the host. */
    public void announce(Set<String> failing, Instant now) {
        Step step = readiness;
        if (step == null || (Readiness.READY.equals(step.changes().get(0).after()) && failing.contains(container))) {
            return;
        }
        readiness = null;
        apply(step);
        noteHoldings();
        if (retry.due().isEmpty()) {
            retry.recordAttempt(!shortfall.needsRetry(), now);
        }
    }

    private Plan plan(DirtyTracker.Task task, DockerState dockerState, OrphanRetention.@Nullable Reason doubt) {
        List<DesiredResource> wanted = task.desired();
        Observed observed = kernel.observe(scope, task.readSet()).adopting(wanted).within(task.readSet());
        found = found.renewed(task.readSet().whole(), observed);
        flows.onObserved(task.readSet(), observed);
        List<DesiredResource> goal = wanted;
        if (doubt != null) {
            if (inheritance == null) {
                inheritance = new OrphanRetention(doubt, wanted, dockerState);
            }
            inheritance.collectOrphans(scope, wanted, observed);
            goal = inheritance.addedTo(wanted, dockerState, container);
        }
        Plan plan = Diff.between(scope, goal, observed, resource -> ledger.whyUnwanted(resource, container));
        repairs = plan.changes().stream().filter(ledger::isRepair).collect(Collectors.toSet());
        ledger.onObserved(task.readSet(), observed, goal);
        ledger.updateProvenance(task.added());
        shortfall.couldNotRead(observed.unreadable());
        return plan;
    }

    private Map<Subsystem, Boolean> judgeFights(Plan plan, Instant now) {
        Map<Subsystem, Boolean> mayRepair = new EnumMap<>(Subsystem.class);
        plan.changes().stream()
                .filter(repairs::contains)
                .forEach(repair -> mayRepair.computeIfAbsent(
                        repair.resource().kind().subsystem(),
                        subsystem -> fights.computeIfAbsent(subsystem, first -> new RepairLimiter())
                                .allows(repair, now)));
        Sets.difference(fights.keySet(), mayRepair.keySet())
                .forEach(subsystem -> requireNonNull(fights.get(subsystem)).onNoDrift(now));
        return mayRepair;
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
            ErrorDetail detail = troubleOf(failure);
            failures = step.changes().stream()
                    .map(change -> new Failure(change, detail))
                    .toList();
        }
        Set<Change> failed = failures.stream().map(Failure::change).collect(Collectors.toSet());
        for (Change change : step.changes()) {
            if (!failed.contains(change)) {
                ledger.onApplied(change);
                flows.onApplied(change);
                changeListener.accept(new AppliedChange(container, change, repairs.contains(change)));
            }
        }
        // A refused table fails all its elements for one reason, which each setting needs to hear only once.
        Set<Object> told = new HashSet<>();
        failures.stream()
                .filter(failure -> told.add(List.of(failure.change().provenance(), failure.trouble())))
                .forEach(failure -> problems.add(failure.problem()));
        shortfall.couldNotMake(failures);
    }

    public static ErrorDetail troubleOf(RuntimeException failure) {
        if (failure instanceof ActuatorException known) {
            return known.trouble();
        }
        if (failure instanceof InvalidFileException) {
            return new ErrorDetail("this netmoor cannot read the last good policy", "correct the policy file");
        }
        LOG.error("unexpected failure", failure);
        return new ErrorDetail(
                "netmoor failed unexpectedly (" + failure.getClass().getSimpleName() + ")",
                "report this bug, with the log");
    }

    /** Whether connections can be judged by what it holds. */
    boolean knowsTranslations() {
        return shortfall.knowsTranslations(repairs);
    }

    /** Whether a pass has nothing to do here, and nothing to tell of it. */
    public boolean isAtRest() {
        return !agenda.hasWork() && isWell() && readiness == null && due().isEmpty();
    }

    /** A container that is known to hold nothing of ours, and in which nothing is wanted, needs no keeper. */
    public boolean isIdle() {
        return isBystander() && !shortfall.needsRetry();
    }

    private boolean isBystander() {
        return scope != Scope.HOST && agenda.desired().isEmpty() && held().isEmpty();
    }

    List<Resource> held() {
        return found.ours();
    }

    /** The last read, with our changes since. */
    public Observed observed() {
        return found;
    }

    /** Nobody asked anything of a bystander, so it is no problem that one cannot be read. */
    public Stream<Problem> problems() {
        return isBystander()
                ? Stream.empty()
                : Streams.concat(
                        problems.stream(),
                        flows.problem().stream(),
                        fights.values().stream().flatMap(fight -> fight.problem().stream()));
    }
}
