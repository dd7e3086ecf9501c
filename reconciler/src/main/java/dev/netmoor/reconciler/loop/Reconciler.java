package dev.netmoor.reconciler.loop;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.OrphanRetention;
import dev.netmoor.reconciler.loop.scope.ScopeReconciler;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.reconciler.time.Backoff;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes note of news and drift, and at each {@link #pass} visits the scopes that they touch. Not thread-safe. */
public final class Reconciler {
    private static final Logger LOG = LoggerFactory.getLogger(Reconciler.class);

    private final Store store;
    private final Kernel kernel;
    private final InstantSource clock;
    private final Consumer<AppliedChange> changeListener;
    private final DesiredStateSource intentions;
    private final List<ExternalSyncer> companions;
    private final ScopeReconciler host;
    private final Map<Sandbox, ScopeReconciler> containers = new LinkedHashMap<>();
    /** Those of them that have work or problems. A pass spends no time on the others. */
    private final Map<Sandbox, ScopeReconciler> restless = new LinkedHashMap<>();

    /** Every container is read once, with settings or without: an earlier daemon may have left something there. */
    private final Set<Sandbox> seen = new HashSet<>();

    private final Backoff rethinking = Backoff.afterFailures();
    private boolean stale = true;
    private boolean ready;
    private List<Problem> thinkingProblems = List.of();
    private @Nullable Path damaged;

    /**
     * Starts from what is stored.
     *
     * @param clock must never jump; it need not tell the time of day
     * @param policies what turns an inventory into the desired state
     */
    public Reconciler(
            Store store,
            Kernel kernel,
            String bootId,
            InstantSource clock,
            Function<Inventory, Desired> policies,
            List<ExternalSyncer> companions,
            Consumer<AppliedChange> changeListener) {
        this.store = store;
        this.kernel = kernel;
        this.clock = clock;
        this.companions = List.copyOf(companions);
        this.changeListener = applied -> FailureBarrier.run(() -> changeListener.accept(applied));
        this.intentions = new DesiredStateSource(store, kernel, bootId, policies);
        this.host = new ScopeReconciler(Scope.HOST, kernel, this.changeListener);
    }

    public void onUpdate(DockerUpdate update) {
        stale |= intentions.hear(update);
    }

    public void onUpdate(PolicyUpdate update) {
        intentions.hear(update);
        stale = true;
    }

    public void onUpdate(ClusterUpdate update) {
        intentions.hear(update);
        stale = true;
    }

    String rotateKey() {
        stale = true;
        return intentions.rotateKey();
    }

    /** Someone else may have changed that scope. */
    public void onDrift(Scope scope, Set<Subsystem> subsystems) {
        if (scope instanceof Sandbox sandbox) {
            stale |= intentions.hasEnded(sandbox);
            Optional.ofNullable(containers.get(sandbox)).ifPresent(keeper -> {
                keeper.doubt(subsystems);
                restless.put(sandbox, keeper);
            });
        } else {
            stale = true; // The facts about the host feed the policies.
            intentions.doubtTheHost();
            host.doubt(subsystems);
        }
    }

    /** The safety net, for whatever happened without a notification. */
    public void markAllDirty() {
        intentions.doubtEveryProcess();
        doubtEveryScope();
        onDrift(Scope.HOST, Set.of());
    }

    private void doubtEveryScope() {
        containers.values().forEach(keeper -> keeper.doubt(ReadSet.ALL.whole()));
        restless.putAll(containers);
        host.doubt(ReadSet.ALL.whole());
    }

    /**
     * Stores the command's effect for the next pass, or returns why it must not be made.
     *
     * @throws BadInputException if it cannot be understood
     * @throws StoreException if it cannot be stored
     */
    public List<Problem> execute(LiveCommand command) {
        LiveCommand.Outcome outcome = intentions.judge(command);
        if (outcome.objections().isEmpty()) {
            intentions.commit(outcome.liveChanges());
            stale = true;
        }
        return outcome.objections();
    }

    /**
     * Answers a call of dockerd's, and stores what that changes for the next pass.
     *
     * @throws BadInputException if it is refused
     * @throws StoreException if it cannot be stored
     */
    <T> T handleDriverCall(Function<DriverCallHandler, T> call) {
        DriverCallHandler handler = intentions.desk(Instant.now());
        T answer = call.apply(handler);
        if (!handler.registry().equals(intentions.intent().registry())) {
            intentions.commit(handler.registry());
            stale = true;
        }
        return answer;
    }

    /** Does all the work that is due. It throws nothing: a failure is a problem in the report, and is tried again. */
    public Report pass() {
        Instant now = clock.instant();
        noteDamage();
        boolean hostWasWell = host.due().isEmpty();
        work(now);
        // Neither a host that changed under our hands has failed, nor a container that ended.
        if ((hostWasWell && host.due().isPresent())
                || restless.entrySet().stream()
                        .anyMatch(entry -> entry.getValue().due().isPresent() && intentions.hasEnded(entry.getKey()))) {
            stale = true;
            intentions.doubtTheHost();
            work(now);
        }
        return report();
    }

    private void work(Instant now) {
        if (intentions.areKnown() && (stale || rethinking.isDue(now))) {
            rethink(now);
        }
        if (ready) {
            visitScopes(now);
        }
    }

    /** Does what nobody has to wait for, after a pass. */
    void consolidateStore() {
        store.consolidate();
    }

    /** When a pass is needed even if nothing happens. */
    public Optional<Instant> nextDue() {
        return Stream.concat(Stream.of(rethinking.due()), keepers().map(ScopeReconciler::due))
                .flatMap(Optional::stream)
                .min(Comparator.naturalOrder());
    }

    private void noteDamage() {
        Path found = store.damagedPredecessor().orElse(null);
        if (damaged != null && found == null) {
            markAllDirty();
        }
        damaged = found;
    }

    private void rethink(Instant now) {
        stale = false;
        try {
            Desired before = intentions.desired();
            boolean stored = intentions.rethink(Instant.now());
            ready = true;
            noteBugs(before.bugs(), intentions.desired().bugs());
            assignKeepers();
            thinkingProblems = companions.stream()
                    .flatMap(companion -> companion.sync(intentions.inventory(), intentions.desired()).stream())
                    .toList();
            rethinking.recordAttempt(stored && thinkingProblems.isEmpty(), now);
        } catch (RuntimeException failure) {
            ErrorDetail detail = ScopeReconciler.troubleOf(failure);
            thinkingProblems = List.of(Provenance.HOST.error(ProblemCode.PASS_FAILED, detail.cause(), detail.cure()));
            rethinking.postpone(now);
        }
    }

    /** A bug is logged when it appears, and not at each pass that meets it again. */
    private void noteBugs(List<RuntimeException> before, List<RuntimeException> after) {
        Set<String> known = before.stream().map(Object::toString).collect(Collectors.toCollection(HashSet::new));
        after.stream().filter(bug -> known.add(bug.toString())).forEach(bug -> LOG.error("a policy failed", bug));
        if (!before.isEmpty() && after.isEmpty()) {
            doubtEveryScope(); // What was kept meanwhile can go.
        }
    }

    private OrphanRetention.@Nullable Reason doubt() {
        if (damaged != null) {
            return OrphanRetention.Reason.DAMAGED_STORE;
        }
        return intentions.desired().bugs().isEmpty() ? null : OrphanRetention.Reason.FAILED_POLICY;
    }

    private void assignKeepers() {
        Desired desired = intentions.desired();
        Map<Scope, String> running = intentions.inventory().docker().namesByScope();
        seen.retainAll(running.keySet());
        release(Sets.difference(containers.keySet(), running.keySet()));
        for (Sandbox sandbox : intentions.inventory().docker().sandboxes()) {
            if (seen.add(sandbox) || desired.scopes().containsKey(sandbox)) {
                containers.computeIfAbsent(sandbox, first -> new ScopeReconciler(sandbox, kernel, changeListener));
            }
        }
        containers.forEach((sandbox, keeper) -> {
            if (keeper.want(desired.in(sandbox), running.get(sandbox))) {
                restless.put(sandbox, keeper);
            }
        });
        host.want(desired.in(Scope.HOST), null);
        if (doubt() != null) {
            host.doubt(ReadSet.ALL.whole()); // What it inherited must not outlive the containers that it leads to.
        }
    }

    /** The host goes first: a container should find its ports and passages open when it learns its peers' names. */
    private void visitScopes(Instant now) {
        keepers()
                .filter(keeper -> keeper.needsVisit(now))
                .forEach(keeper -> keeper.visit(now, intentions.desired(), doubt()));
        Inventory whole = intentions.inventory().with(intentions.desired().docker());
        keepers().forEach(keeper -> keeper.sweepFlows(whole, now));
        Set<String> failing = Stream.concat(thinkingProblems.stream(), keepers().flatMap(ScopeReconciler::problems))
                .filter(Problem::isError)
                .flatMap(problem -> Stream.ofNullable(problem.container()))
                .collect(Collectors.toSet());
        restless.values().forEach(keeper -> keeper.announce(failing, now));
        release(Maps.filterValues(restless, ScopeReconciler::isIdle).keySet());
        restless.values().removeIf(ScopeReconciler::isAtRest);
    }

    private void release(Set<Sandbox> done) {
        for (Sandbox sandbox : List.copyOf(done)) {
            containers.remove(sandbox);
            restless.remove(sandbox);
            FailureBarrier.run(() -> kernel.release(sandbox));
        }
    }

    private Stream<ScopeReconciler> keepers() {
        return Stream.concat(Stream.of(host), restless.values().stream());
    }

    private Report report() {
        Set<Problem> problems = new LinkedHashSet<>(intentions.problems());
        problems.addAll(thinkingProblems);
        if (damaged != null) {
            problems.add(Provenance.STORE.error(
                    ProblemCode.STORE_DAMAGED,
                    "it was damaged and is set aside in " + damaged
                            + ", so live commands are forgotten; what they made is kept",
                    "see what is at stake with netmoor diff, repeat the commands, then delete that directory"));
        }
        problems.addAll(intentions.desired().problems());
        keepers().flatMap(ScopeReconciler::problems).forEach(problems::add);

        Map<Scope, Observed> observed = new HashMap<>(Maps.transformValues(containers, ScopeReconciler::observed));
        observed.put(Scope.HOST, host.observed());
        return new Report(
                ready,
                intentions.dockerIsConnected(),
                intentions.intent(),
                intentions.inventory(),
                intentions.desired(),
                observed,
                List.copyOf(problems),
                intentions.problems(),
                host.missingRules(),
                Map.of());
    }
}
