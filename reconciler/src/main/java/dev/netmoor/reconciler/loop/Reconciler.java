package dev.netmoor.reconciler.loop;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.inventory.Inventory;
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
import dev.netmoor.policies.runtime.FirstEnvironment;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.ConntrackWalks;
import dev.netmoor.reconciler.loop.scope.Failures;
import dev.netmoor.reconciler.loop.scope.ScopeReconciler;
import dev.netmoor.reconciler.plan.ReadinessGate;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.reconciler.time.Backoff;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Receives updates and drift notifications, and reconciles the affected scopes at each {@link #pass}. Not thread-safe.
 */
public final class Reconciler {
    private static final int CONTAINERS_IN_A_SLICE = 8;

    private final Store store;
    private final InstantSource clock;
    private final Consumer<List<AppliedChange>> changeListener;
    private final Sources sources;
    private final ProcessLiveness liveness;
    private final HostFactsCache hostFacts;
    private final WireGuardKeys keys;
    private final Evaluator evaluator;
    private final EarlyClosure earlyClosure;
    private final HeldContainers held;
    private final ConntrackWalks walks;
    private final List<ExternalSyncer> syncers;
    private final ScopeReconciler host;
    private final ContainerScopes containers;
    private final RulesAudit audit;

    /** The steps that the full pass has yet to take. Each marks the work of one short pass. */
    private final Queue<Runnable> fullPass = new ArrayDeque<>();

    private final RetentionCauses retention = new RetentionCauses();
    private final Backoff evaluationRetry = Backoff.afterFailures();
    private boolean needsEvaluation = true;
    private boolean ready;
    private List<Problem> evaluationProblems = List.of();

    /**
     * Starts from the stored inputs.
     *
     * @param clock a monotonic clock, which need not tell the time of day
     * @param policies computes the desired state from an inventory
     * @param changeListener receives the changes of each step that was applied
     */
    public Reconciler(
            Store store,
            Kernel kernel,
            String bootId,
            InstantSource clock,
            Function<Inventory, Desired> policies,
            List<ExternalSyncer> syncers,
            ConntrackWalks walks,
            RulesAudit audit,
            Consumer<List<AppliedChange>> changeListener) {
        this.walks = walks;
        this.store = store;
        this.clock = clock;
        this.syncers = List.copyOf(syncers);
        this.changeListener = step -> {
            audit.onApplied(step);
            FailureBarrier.run(() -> changeListener.accept(step));
        };
        this.audit = audit;
        this.containers = new ContainerScopes(kernel, this.changeListener);
        this.sources = new Sources(store, bootId);
        this.liveness = new ProcessLiveness(kernel);
        this.hostFacts = new HostFactsCache(kernel);
        this.keys = new WireGuardKeys(store);
        this.evaluator = new Evaluator(store, sources, liveness, hostFacts, keys, policies);
        this.earlyClosure = new EarlyClosure(kernel, policies, this.changeListener);
        this.held = new HeldContainers(kernel);
        this.host = new ScopeReconciler(Scope.HOST, kernel, walks, this.changeListener);
    }

    public void onUpdate(DockerUpdate update) {
        needsEvaluation |= sources.onUpdate(held.addedTo(update));
    }

    public void onUpdate(PolicyUpdate update) {
        sources.onUpdate(update);
        invalidateHostFacts();
    }

    public void onUpdate(ClusterUpdate update) {
        sources.onUpdate(update);
        needsEvaluation = true;
    }

    /** Call this before the loop starts. */
    public void setClusterFindings(Supplier<ClusterFindings> source) {
        sources.setClusterFindings(source);
    }

    String rotateKey() {
        needsEvaluation = true;
        return keys.rotate(sources.inputs().cluster());
    }

    /** Marks subsystems that another program may have changed as dirty. */
    public void onDrift(Scope scope, Set<Subsystem> subsystems) {
        if (scope instanceof Sandbox sandbox) {
            needsEvaluation |= liveness.hasEnded(sandbox);
            containers.markDirty(sandbox, subsystems);
        } else {
            invalidateHostFacts();
            host.markDirty(subsystems);
        }
    }

    /** Starts to read everything, to find drift that raised no notification. The host's facts come first. */
    void startFullPass() {
        if (isInFullPass()) {
            return;
        }
        liveness.recheckMissing();
        invalidateHostFacts();
        fullPass.add(() -> host.markDirty(Sets.complementOf(Set.of(Subsystem.NFTABLES))));
        fullPass.add(() -> audit.start(evaluator.desired().in(Scope.HOST)));
        for (List<Sandbox> slice :
                Lists.partition(evaluator.inventory().docker().sandboxes(), CONTAINERS_IN_A_SLICE)) {
            fullPass.add(() -> slice.forEach(sandbox -> onDrift(sandbox, ReadSet.ALL.whole())));
        }
    }

    boolean isInFullPass() {
        return !fullPass.isEmpty();
    }

    /** Makes the next pass read the host or a few containers, so that no event waits for all of them. */
    void continueFullPass() {
        Optional.ofNullable(fullPass.poll()).ifPresent(Runnable::run);
    }

    /** The host facts are an input of the policies, so the desired state must be recomputed too. */
    private void invalidateHostFacts() {
        hostFacts.invalidate();
        needsEvaluation = true;
    }

    private void markScopesDirty() {
        containers.markAllDirty();
        host.markDirty(ReadSet.ALL.whole());
    }

    /**
     * Stores the command's effect for the next pass, or returns the reasons for rejecting it.
     *
     * @throws BadInputException if the command is malformed
     * @throws StoreException if its effect cannot be stored
     */
    public List<Problem> execute(LiveCommand command) {
        LiveCommand.Outcome outcome = evaluator.check(command);
        if (outcome.objections().isEmpty()) {
            sources.commit(outcome.liveChanges(), outcome.released());
            needsEvaluation = true;
        }
        return outcome.objections();
    }

    /**
     * Answers a driver call from dockerd, and stores the new driver state for the next pass.
     *
     * @throws BadInputException if the call is rejected
     * @throws StoreException if the driver state cannot be stored
     */
    <T> T handleDriverCall(Function<DriverCallHandler, T> call) {
        DriverCallHandler handler = evaluator.driverCallHandler(Instant.now());
        T answer = call.apply(handler);
        if (!handler.driverState().equals(sources.inputs().driverState())) {
            sources.commit(handler.driverState());
            needsEvaluation = true;
        }
        return answer;
    }

    /** Makes the next pass treat the container as if Docker had reported it. */
    void hold(HeldContainer container) {
        held.add(container);
        sources.update(inputs -> inputs.docker() == null ? inputs : inputs.with(container.addedTo(inputs.docker())));
        needsEvaluation = true;
    }

    /** Returns nothing if a peer turns out to have exited, so that a pass must run first. */
    Optional<FirstEnvironment> firstEnvironment(HeldContainer created, boolean ignoresHealth) {
        FirstEnvironment environment = evaluator.firstEnvironment(created, ignoresHealth);
        if (environment.peers().stream().anyMatch(liveness::hasEnded)) {
            needsEvaluation = true;
            return Optional.empty();
        }
        if (sources.reserve(environment.replicaNumber())) {
            hold(created); // Only a container that exists keeps a lease.
        }
        return Optional.of(environment);
    }

    /** Does all the work that is due. A failure is not thrown; it becomes a problem in the report, and is retried. */
    public Report pass() {
        return walks.betweenJudgements(this::runPass);
    }

    boolean needsEvaluation() {
        return needsEvaluation;
    }

    CompletableFuture<Void> awaitedWalks() {
        return walks.awaited();
    }

    private Report runPass() {
        Instant now = clock.instant();
        if (retention.noticesRepairOf(store)) {
            invalidateHostFacts();
            markScopesDirty();
        }
        boolean hostHadNoRetry = host.due().isEmpty();
        evaluateAndReconcile(now);
        // A failure may only mean that the host changed or a container exited during the pass, so retry once now.
        if ((hostHadNoRetry && host.due().isPresent())
                || containers.awaitingRetry().anyMatch(liveness::hasEnded)) {
            invalidateHostFacts();
            evaluateAndReconcile(now);
        }
        return report();
    }

    private void evaluateAndReconcile(Instant now) {
        if (!sources.dockerIsKnown()) {
            evaluationProblems = earlyClosure.apply(sources);
        } else if (needsEvaluation || evaluationRetry.isDue(now)) {
            evaluate(now);
        }
        if (ready) {
            reconcileScopes(now);
        }
    }

    void consolidateStore() {
        store.consolidate();
    }

    /** Returns when the next retry needs a pass, even if no update arrives. */
    public Optional<Instant> nextDue() {
        return Stream.concat(Stream.of(evaluationRetry.due()), activeScopes().map(ScopeReconciler::due))
                .flatMap(Optional::stream)
                .min(Comparator.naturalOrder());
    }

    private void evaluate(Instant now) {
        needsEvaluation = false;
        try {
            boolean complete = evaluator.evaluate(Instant.now());
            ready = true;
            if (retention.noticesEndOf(evaluator.desired().bugs())) {
                markScopesDirty();
            }
            distributeDesiredState();
            evaluationProblems = syncers.stream()
                    .flatMap(syncer -> syncer.sync(evaluator.inventory(), evaluator.desired()).stream())
                    .toList();
            evaluationRetry.recordAttempt(complete && evaluationProblems.isEmpty(), now);
        } catch (RuntimeException failure) {
            ErrorDetail detail = Failures.detailOf(failure);
            evaluationProblems = List.of(Provenance.HOST.error(ProblemCode.PASS_FAILED, detail.cause(), detail.cure()));
            evaluationRetry.postpone(now);
        }
    }

    private void distributeDesiredState() {
        Desired desired = evaluator.desired();
        containers.distribute(evaluator.inventory().docker(), desired);
        host.setDesired(desired.in(Scope.HOST), null);
        if (retention.reason() != null) {
            host.markDirty(ReadSet.ALL.whole()); // A retained orphan must not outlive the container that it points to.
        }
    }

    /** The host goes first, so that a container's ports and links work by the time it learns its peers' names. */
    private void reconcileScopes(Instant now) {
        activeScopes()
                .filter(scope -> scope.isDue(now))
                .forEach(scope -> scope.reconcile(now, evaluator.desired(), retention.reason()));
        Inventory inventory = evaluator.inventory().with(evaluator.desired().docker());
        activeScopes().forEach(scope -> scope.cleanUpConntrack(inventory, now));
        ReadinessGate gate = ReadinessGate.of(
                Stream.concat(evaluationProblems.stream(), activeScopes().flatMap(ScopeReconciler::problems)));
        containers.active().forEach(container -> container.writeReadiness(gate, now));
        containers.retireFinished();
    }

    private Stream<ScopeReconciler> activeScopes() {
        return Stream.concat(Stream.of(host), containers.active().stream());
    }

    private Report report() {
        List<Problem> sourceProblems = evaluator.sourceProblems();
        Set<Problem> problems = new LinkedHashSet<>(sourceProblems);
        problems.addAll(evaluationProblems);
        retention.problem().ifPresent(problems::add);
        problems.addAll(evaluator.desired().problems());
        activeScopes().flatMap(ScopeReconciler::problems).forEach(problems::add);

        return new Report(
                ready,
                sources.liveDockerState().isPresent(),
                sources.inputs(),
                evaluator.inventory(),
                evaluator.desired(),
                containers.observedBeside(host.observed()),
                List.copyOf(problems),
                sourceProblems,
                host.missingRules(),
                Map.of());
    }
}
