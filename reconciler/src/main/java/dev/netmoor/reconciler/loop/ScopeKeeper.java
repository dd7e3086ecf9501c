package dev.netmoor.reconciler.loop;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.actuators.Kernel;
import dev.netmoor.model.Problem;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Focus;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.plan.Trouble;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Readiness;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.policies.parse.InvalidFileException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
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
final class ScopeKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(ScopeKeeper.class);
    private static final Set<Kind> GUARDS = EnumSet.of(Kind.RULESET, Kind.LOOPBACK_GUARD);

    private static final Set<Subsystem> SWITCHES = EnumSet.of(Subsystem.OPTIONS, Subsystem.SYSCTLS);

    private final Scope scope;
    private final Kernel kernel;
    private final Consumer<Applied> journal;
    private final FlowSweep flows;
    private final Agenda agenda = new Agenda();
    private final Ledger ledger = new Ledger();
    private final Backoff retry = Backoff.afterFailures();
    private final Map<Subsystem, Fight> fights = new EnumMap<>(Subsystem.class);

    private @Nullable String container;
    private @Nullable Inheritance inheritance;

    // What the last visit found and did.
    private Observed found = Observed.NOTHING;
    private Set<Change> repairs = Set.of();
    private final List<Problem> problems = new ArrayList<>();
    private final Set<Subsystem> unsettled = EnumSet.noneOf(Subsystem.class);
    private final Set<Subsystem> contested = EnumSet.noneOf(Subsystem.class);
    private @Nullable Step readiness;

    ScopeKeeper(Scope scope, Kernel kernel, Consumer<Applied> journal) {
        this.scope = scope;
        this.kernel = kernel;
        this.journal = journal;
        this.flows = new FlowSweep(scope, kernel);
    }

    /** Returns whether there is work. */
    boolean want(List<Wanted> newWanted, @Nullable String name) {
        agenda.want(newWanted);
        container = name;
        return agenda.hasWork();
    }

    void doubt(Set<Subsystem> subsystems) {
        agenda.doubt(subsystems);
    }

    boolean needsVisit(Instant now) {
        return agenda.hasWork() || due().filter(due -> !now.isBefore(due)).isPresent();
    }

    Optional<Instant> due() {
        return Streams.concat(
                        retry.due().stream(),
                        flows.due().stream(),
                        fights.values().stream().flatMap(fight -> fight.due().stream()))
                .min(Comparator.naturalOrder());
    }

    /**
     * Makes every change but the one to readiness, which has to wait for the other scopes.
     *
     * @param afterDamage the engine if the store was damaged, so that what we cannot explain must be kept
     */
    void visit(Instant now, @Nullable Engine afterDamage) {
        // A container holds little. Trouble is judged only on a reading of everything.
        if (scope != Scope.HOST || afterDamage != null || !isWell() || due().isPresent()) {
            agenda.doubt(Focus.ALL.whole());
        }
        Agenda.Task task = agenda.next();
        serve(task, now, afterDamage);
        if (!isWell() && !task.focus().equals(Focus.ALL)) {
            agenda.doubt(Focus.ALL.whole());
            serve(agenda.next(), now, afterDamage);
        }
        noteHoldings();
        if (unsettled.isEmpty() && readiness != null) {
            retry.suspend(); // Whether this visit worked is known only after the announcement.
        } else {
            retry.after(unsettled.isEmpty(), now);
        }
    }

    private boolean isWell() {
        return problems.isEmpty() && unsettled.isEmpty() && contested.isEmpty();
    }

    private void serve(Agenda.Task task, Instant now, @Nullable Engine afterDamage) {
        readiness = null;
        problems.clear();
        unsettled.clear();
        contested.clear();
        try {
            Plan plan = plan(task, afterDamage);
            problems.addAll(plan.problems());
            Map<Subsystem, Boolean> mayRepair = judgeFights(plan, now);
            for (Step step : plan.steps()) {
                if (!mayRepair.getOrDefault(step.subsystem(), true) && repairs.containsAll(step.changes())) {
                    contested.add(step.subsystem());
                    step.changes().forEach(ledger::enter); // So that they are still repairs at the next visit.
                } else if (step.subsystem() == Subsystem.READINESS) {
                    readiness = step;
                } else {
                    safePartOf(step).ifPresent(this::apply);
                }
            }
        } catch (RuntimeException failure) {
            Trouble trouble = troubleOf(failure);
            problems.add(Problem.error(
                    container, container == null ? "host" : "its namespaces", trouble.cause(), trouble.cure()));
            unsettled.addAll(EnumSet.allOf(Subsystem.class));
            fights.values().forEach(fight -> fight.quiet(now)); // Or one that is overdue would overrule the back-off.
            found = new Observed(List.of(), found.foreign(), Maps.toMap(unsettled, subsystem -> trouble));
        }
    }

    private void noteHoldings() {
        found = new Observed(ledger.held(), found.foreign(), found.unreadable());
    }

    void sweepFlows(Inventory inventory, Instant now) {
        flows.run(this, inventory, container, now);
    }

    /** Tells the container that all is in place, unless something of its settings failed, here or on the host. */
    void announce(Set<String> failing, Instant now) {
        Step step = readiness;
        if (step == null || (Readiness.READY.equals(step.changes().get(0).after()) && failing.contains(container))) {
            return;
        }
        readiness = null;
        apply(step);
        noteHoldings();
        if (retry.due().isEmpty()) {
            retry.after(unsettled.isEmpty(), now);
        }
    }

    private Plan plan(Agenda.Task task, @Nullable Engine afterDamage) {
        List<Wanted> wanted = task.wanted();
        Observed observed = kernel.observe(scope, task.focus()).adopting(wanted).within(task.focus());
        found = found.renewed(task.focus().whole(), observed);
        flows.read(task.focus(), observed);
        List<Wanted> goal = wanted;
        if (afterDamage != null) {
            if (inheritance == null) {
                inheritance = new Inheritance(wanted, afterDamage);
            }
            inheritance.takeStock(scope, wanted, observed);
            goal = inheritance.addedTo(wanted, afterDamage, container);
        }
        Plan plan = Diff.between(scope, goal, observed, resource -> ledger.whyUnwanted(resource, container));
        repairs = plan.changes().stream().filter(ledger::isRepair).collect(Collectors.toSet());
        ledger.read(task.focus(), observed, goal);
        ledger.explain(task.news());
        unsettled.addAll(observed.unreadable().keySet());
        return plan;
    }

    private Map<Subsystem, Boolean> judgeFights(Plan plan, Instant now) {
        Map<Subsystem, Boolean> mayRepair = new EnumMap<>(Subsystem.class);
        plan.changes().stream()
                .filter(repairs::contains)
                .forEach(repair -> mayRepair.computeIfAbsent(
                        repair.resource().kind().subsystem(),
                        subsystem -> fights.computeIfAbsent(subsystem, first -> new Fight())
                                .allows(repair, now)));
        Sets.difference(fights.keySet(), mayRepair.keySet())
                .forEach(subsystem -> requireNonNull(fights.get(subsystem)).quiet(now));
        return mayRepair;
    }

    /** An option is never on without the rules that guard it: they come before it, and go after it. */
    private Optional<Step> safePartOf(Step step) {
        List<Change> safe = step.changes().stream().filter(this::isSafe).toList();
        return safe.isEmpty() ? Optional.empty() : Optional.of(new Step(scope, step.subsystem(), safe));
    }

    private boolean isSafe(Change change) {
        Kind kind = change.resource().kind();
        return change.action() == Change.Action.REMOVE
                ? !GUARDS.contains(kind) || SWITCHES.stream().allMatch(this::isSettled)
                : !SWITCHES.contains(kind.subsystem()) || isSettled(Subsystem.NFTABLES);
    }

    private void apply(Step step) {
        List<Failure> failures;
        try {
            failures = kernel.apply(step);
        } catch (RuntimeException failure) {
            Trouble trouble = troubleOf(failure);
            failures = step.changes().stream()
                    .map(change -> new Failure(change, trouble))
                    .toList();
        }
        Set<Change> failed = failures.stream().map(Failure::change).collect(Collectors.toSet());
        for (Change change : step.changes()) {
            if (!failed.contains(change)) {
                ledger.enter(change);
                flows.note(change);
                journal.accept(new Applied(container, change, repairs.contains(change)));
            }
        }
        // A transaction fails all its changes for one reason, which each setting needs to hear only once.
        Set<Object> told = new HashSet<>();
        failures.stream()
                .filter(failure -> told.add(List.of(failure.change().cause(), failure.trouble())))
                .forEach(failure -> problems.add(failure.problem()));
        if (!failures.isEmpty()) {
            unsettled.add(step.subsystem());
        }
    }

    static Trouble troubleOf(RuntimeException failure) {
        if (failure instanceof ActuatorException known) {
            return known.trouble();
        }
        if (failure instanceof InvalidFileException) {
            return new Trouble("this netmoor cannot read the last good policy", "correct the policy file");
        }
        LOG.error("unexpected failure", failure);
        return new Trouble(
                "netmoor failed unexpectedly (" + failure.getClass().getSimpleName() + ")",
                "report this bug, with the log");
    }

    /** Whether the last visit read that subsystem and made all its changes. */
    boolean isSettled(Subsystem subsystem) {
        return !unsettled.contains(subsystem) && !contested.contains(subsystem);
    }

    /** Whether a pass has nothing to do here, and nothing to tell of it. */
    boolean isAtRest() {
        return !agenda.hasWork() && isWell() && readiness == null && due().isEmpty();
    }

    /** A container that is known to hold nothing of ours, and in which nothing is wanted, needs no keeper. */
    boolean isIdle() {
        return isBystander() && unsettled.isEmpty();
    }

    private boolean isBystander() {
        return scope != Scope.HOST && agenda.wanted().isEmpty() && held().isEmpty();
    }

    List<Resource> held() {
        return found.ours();
    }

    /** The last read, with our changes since. */
    Observed observed() {
        return found;
    }

    /** Nobody asked anything of a bystander, so it is no problem that one cannot be read. */
    Stream<Problem> problems() {
        return isBystander()
                ? Stream.empty()
                : Streams.concat(
                        problems.stream(),
                        flows.problem().stream(),
                        fights.values().stream().flatMap(fight -> fight.problem().stream()));
    }
}
