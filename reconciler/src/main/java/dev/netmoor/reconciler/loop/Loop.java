package dev.netmoor.reconciler.loop;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.policies.runtime.FirstEnvironment;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.reconciler.time.Backoff;
import dev.netmoor.reconciler.time.MonotonicClock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;

/**
 * Runs a {@link Reconciler} on one thread. Triggers may come from any thread, and those that arrive during a pass are
 * handled together by the next one.
 */
public final class Loop implements AutoCloseable {
    static final Duration FULL_PASS_EVERY = Duration.ofSeconds(30);
    static final Duration HEARTBEAT_EVERY = Duration.ofSeconds(1);
    static final Duration STUCK_AFTER = Duration.ofSeconds(20);

    /** The loop calls these methods on its own thread. */
    public interface Listener {
        /** The duration runs from the oldest trigger of the pass to the end of the pass. */
        void onPass(Report report, Duration took);

        /** Signals that the loop is alive, whether or not it has work. */
        default void onHeartbeat() {}
    }

    private record Trigger(Consumer<Reconciler> action, Instant since) {}

    private final Reconciler reconciler;
    private final Scheduler thread;
    private final InstantSource clock;
    private final List<Listener> listeners;
    /** Only the latest trigger for each subject is kept, so a stuck loop does not fill the heap. */
    private final Map<Object, Trigger> pending = new ConcurrentHashMap<>();

    private final Sinks.Many<Boolean> wakeups = Sinks.many().replay().latest();
    private final Disposable.Swap retryTimer = Disposables.swap();
    private final Disposable.Composite running = Disposables.composite(retryTimer);
    private boolean dockerTried;
    private volatile @Nullable Report report;
    private volatile Instant lastHeartbeat;

    /** The scheduler must have one thread, and the reconciler must use its {@link MonotonicClock}. */
    public Loop(Reconciler reconciler, Scheduler thread, List<Listener> listeners) {
        this.reconciler = reconciler;
        this.thread = thread;
        this.clock = MonotonicClock.of(thread);
        this.listeners = List.copyOf(listeners);
        this.lastHeartbeat = clock.instant();
    }

    public void start() {
        Flux<Long> fullPasses =
                every(FULL_PASS_EVERY).doOnNext(tick -> enqueue(Scope.class, Reconciler::startFullPass));
        running.add(fullPasses.subscribe());
        startWithoutFullPass();
    }

    /** Like {@link #start}, but drift without a notification is never found. This is for tests. */
    public void startWithoutFullPass() {
        running.add(every(HEARTBEAT_EVERY).subscribe(tick -> heartbeat()));
        running.add(wakeups.asFlux()
                .onBackpressureLatest()
                .concatMap(wakeup -> Mono.fromRunnable(this::onWakeup).subscribeOn(thread), 0)
                .subscribe());
    }

    public void onUpdate(DockerUpdate update) {
        enqueue(DockerUpdate.class, target -> {
            dockerTried = true;
            target.onUpdate(update);
        });
    }

    public void onUpdate(PolicyUpdate update) {
        enqueue(PolicyUpdate.class, target -> target.onUpdate(update));
    }

    public void onUpdate(ClusterUpdate update) {
        enqueue(ClusterUpdate.class, target -> target.onUpdate(update));
    }

    public void onDrift(Drift drift) {
        enqueue(drift, target -> target.onDrift(drift.scope(), drift.subsystems()));
    }

    /** Returns nothing until dockerd has been tried once. */
    public Optional<Report> report() {
        return Optional.ofNullable(report);
    }

    /** Emits the report after all pending triggers have been handled. */
    public Mono<Report> flush() {
        return onLoop(() -> report).mapNotNull(beforeWalks -> report);
    }

    /** Emits the reasons for rejecting the command, or an empty list after it has been stored and a pass has run. */
    public Mono<List<Problem>> execute(LiveCommand command) {
        return onLoop(() -> {
            List<Problem> rejections = reconciler.execute(command);
            pass(clock.instant());
            return rejections;
        });
    }

    /** Emits the host's new public WireGuard key after the kernel has it. */
    public Mono<String> rotateKey() {
        return onLoop(() -> {
            String key = reconciler.rotateKey();
            pass(clock.instant());
            return key;
        });
    }

    /** Runs a driver call from dockerd on the loop's thread. A pass for any remaining work follows immediately. */
    public <T> Mono<T> inTransaction(Function<DriverTransaction, T> call) {
        // dockerd is waiting for this call, and may answer no request until it returns.
        return onLoop(() -> dockerTried = true, () -> {
            DriverTransaction transaction = new DriverTransaction() {
                @Override
                public <R> R updateAndGet(Function<DriverCallHandler, R> entry) {
                    return reconciler.handleDriverCall(entry);
                }

                @Override
                public Report pass() {
                    Loop.this.pass(clock.instant());
                    return requireNonNull(report);
                }
            };
            try {
                if (report == null) {
                    transaction.pass();
                }
                return call.apply(transaction);
            } finally {
                enqueue(DriverTransaction.class, target -> {});
            }
        });
    }

    /** Emits the latest report. If there is none, a pass runs from the stored state, because dockerd may be waiting. */
    public Mono<Report> reportWithoutDocker() {
        return Mono.justOrEmpty(report).switchIfEmpty(inTransaction(DriverTransaction::pass));
    }

    /** Emits what the links of a container that is being created amount to, or nothing if a pass must run first. */
    public Mono<Optional<FirstEnvironment>> firstEnvironment(HeldContainer created, boolean ignoresHealth) {
        return Mono.fromSupplier(() -> {
                    drainTriggers();
                    Optional<FirstEnvironment> environment = reconciler.firstEnvironment(created, ignoresHealth);
                    if (reconciler.needsEvaluation()) {
                        enqueue(FirstEnvironment.class, target -> {});
                    }
                    return environment;
                })
                .subscribeOn(thread);
    }

    /** Emits the report of a pass that includes the container whose start the runtime is holding. */
    public Mono<Report> hold(HeldContainer container) {
        return onLoop(() -> dockerTried = true, () -> {
            reconciler.hold(container);
            pass(clock.instant());
            return report;
        });
    }

    /** Runs the work on the loop's thread, after all pending triggers. A null result completes the Mono empty. */
    private <T> Mono<T> onLoop(Supplier<@Nullable T> work) {
        return onLoop(() -> {}, work);
    }

    private <T> Mono<T> onLoop(Runnable beforeTriggers, Supplier<@Nullable T> work) {
        return Mono.defer(() -> {
                    beforeTriggers.run();
                    drainTriggers();
                    Mono<T> result = Mono.justOrEmpty(work.get());
                    // The caller may rely on the connections that a pass has forbidden having ended. The loop need not
                    // wait.
                    CompletableFuture<Void> walks = reconciler.awaitedWalks();
                    return walks.isDone()
                            ? result
                            : Mono.fromFuture(walks, true)
                                    .then(Mono.fromRunnable(this::drainTriggers).subscribeOn(thread))
                                    .then(result);
                })
                .subscribeOn(thread);
    }

    /** Has the desired state recomputed, for a syncer whose own state has changed. */
    public void requestEvaluation() {
        onDrift(new Drift(Scope.HOST, Set.of()));
    }

    public boolean isStuck() {
        return lastHeartbeat.plus(STUCK_AFTER).isBefore(clock.instant());
    }

    private void enqueue(Object subject, Consumer<Reconciler> action) {
        pending.merge(
                subject,
                new Trigger(action, clock.instant()),
                (waiting, latest) -> new Trigger(latest.action(), waiting.since()));
        synchronized (wakeups) {
            wakeups.emitNext(true, Sinks.EmitFailureHandler.FAIL_FAST);
        }
    }

    private void onWakeup() {
        try {
            FailureBarrier.run(this::drainTriggers);
        } catch (Error fatal) {
            running.dispose(); // The heartbeat must stop when the loop has ended.
            throw fatal;
        }
    }

    private void drainTriggers() {
        List<Trigger> triggers =
                List.copyOf(pending.keySet()).stream().map(pending::remove).toList();
        triggers.forEach(trigger -> FailureBarrier.run(() -> trigger.action().accept(reconciler)));
        // The stored state may be outdated, so no pass runs until dockerd has been tried.
        if (dockerTried) {
            triggers.stream().map(Trigger::since).min(Comparator.naturalOrder()).ifPresent(this::pass);
        }
    }

    private void pass(Instant since) {
        Report after = reconciler.pass();
        report = after;
        Instant now = clock.instant();
        notifyListeners(listener -> listener.onPass(after, Duration.between(since, now)));
        // This can flush to disk several times, and a command's reply need not wait for that.
        if (!afterThisPass(thread, () -> FailureBarrier.run(reconciler::consolidateStore))) {
            return;
        }
        if (reconciler.isInFullPass()) {
            enqueue(ReadSet.class, Reconciler::continueFullPass);
        }
        retryTimer.update(reconciler
                .nextDue()
                .map(due -> Mono.delay(now.isBefore(due) ? Duration.between(now, due) : Duration.ZERO, thread)
                        .subscribe(tick -> enqueue(Backoff.class, target -> {})))
                .orElseGet(Disposables::disposed));
    }

    /** Runs the task once the loop's current work is over. Returns false if the loop is closing, and the task ran at once. */
    public static boolean afterThisPass(Scheduler thread, Runnable task) {
        try {
            thread.schedule(task);
            return true;
        } catch (RejectedExecutionException closing) {
            task.run();
            return false;
        }
    }

    private void heartbeat() {
        lastHeartbeat = clock.instant();
        notifyListeners(Listener::onHeartbeat);
    }

    private void notifyListeners(Consumer<Listener> call) {
        listeners.forEach(listener -> FailureBarrier.run(() -> call.accept(listener)));
    }

    private Flux<Long> every(Duration period) {
        return Flux.interval(period, thread).onBackpressureDrop();
    }

    /** Waits briefly for a running pass. A pass that is cut short is completed after the restart. */
    @Override
    public void close() {
        running.dispose();
        thread.disposeGracefully()
                .timeout(Duration.ofSeconds(2))
                .onErrorComplete()
                .block();
    }
}
