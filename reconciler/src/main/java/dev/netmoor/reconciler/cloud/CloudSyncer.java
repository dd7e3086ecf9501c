package dev.netmoor.reconciler.cloud;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.reconciler.time.Backoff;
import dev.netmoor.reconciler.time.MonotonicClock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Keeps one cloud as the plan wants it. It acts only on what it has just read, so it changes nothing while the cloud does not answer. */
public final class CloudSyncer implements ExternalSyncer, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CloudSyncer.class);
    private static final Duration TICK = Duration.ofMillis(250);

    /** A cloud sends no notification. */
    static final Duration POLL = Duration.ofSeconds(15);

    private record Target(Inventory inventory, Desired desired) {}

    /** The result of a round. The state is null if the cloud could not be read. */
    private record Outcome(@Nullable CloudState state, List<Problem> failures) {
        static final Outcome NONE = new Outcome(null, List.of());
    }

    private final String name;
    private final Provenance provenance;
    private final BiPredicate<Inventory, Desired> isNeeded;
    private final Supplier<Cloud> opener;
    private final Runnable requestEvaluation;
    private final Scheduler thread;
    private final InstantSource clock;
    private final Backoff retry = new Backoff(Duration.ofSeconds(2));

    private volatile @Nullable Target latest;
    private volatile Outcome outcome = Outcome.NONE;
    private volatile List<Problem> reported = List.of();
    private volatile boolean hasWork;
    private final AtomicBoolean isWanted = new AtomicBoolean();
    private final AtomicLong rounds = new AtomicLong();
    private boolean ticking;
    private @Nullable Cloud cloud;
    private Instant nextPoll = Instant.MIN;

    public CloudSyncer(
            String name, BiPredicate<Inventory, Desired> isNeeded, Supplier<Cloud> opener, Runnable requestEvaluation) {
        this(name, isNeeded, opener, requestEvaluation, Schedulers.newSingle("cloud", true));
    }

    CloudSyncer(
            String name,
            BiPredicate<Inventory, Desired> isNeeded,
            Supplier<Cloud> opener,
            Runnable requestEvaluation,
            Scheduler thread) {
        this.name = name;
        this.provenance = Provenance.of(null, name);
        this.isNeeded = isNeeded;
        this.opener = opener;
        this.requestEvaluation = requestEvaluation;
        this.thread = thread;
        this.clock = MonotonicClock.of(thread);
    }

    /** Makes the next round begin at once, even during a backoff. */
    public void hurry() {
        isWanted.set(true);
    }

    /** Returns the number of rounds that have ended. */
    public long rounds() {
        return rounds.get();
    }

    public List<Problem> failures() {
        return outcome.failures();
    }

    public List<Problem> problems() {
        return reported;
    }

    public Optional<CloudState> lastRead() {
        return Optional.ofNullable(outcome.state());
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        if (!isNeeded.test(inventory, desired)) {
            latest = null;
            reported = List.of();
            return reported;
        }
        Outcome last = outcome;
        Optional<CloudState.Plan> plan = Optional.ofNullable(last.state())
                .filter(state -> state.suits(inventory))
                .map(state -> state.plan(inventory, desired));
        latest = new Target(inventory, desired);
        hasWork = plan.map(known -> !known.actions().isEmpty() || known.isWaiting())
                .orElse(true);
        List<Problem> problems = new ArrayList<>(last.failures());
        plan.ifPresent(known -> problems.addAll(known.problems()));
        if (hasWork && last.failures().isEmpty()) {
            problems.add(provenance.pending(
                    ProblemCode.CLOUD_PENDING,
                    name + " does not yet have all that this host needs",
                    "if that lasts, see netmoor diff"));
        }
        reported = List.copyOf(problems);
        if (!ticking) {
            ticking = true;
            thread.schedule(this::tick);
        }
        return reported;
    }

    private void tick() {
        Target target = latest;
        Instant now = clock.instant();
        if (target == null) {
            disconnect();
            retry.recordAttempt(true, now);
            outcome = Outcome.NONE;
        } else if (isWanted.getAndSet(false)
                || (retry.due().isPresent() ? retry.isDue(now) : (hasWork || !now.isBefore(nextPoll)))) {
            Outcome next = reconcile();
            retry.recordAttempt(next.failures().isEmpty(), clock.instant());
            nextPoll = clock.instant().plus(POLL);
            if (!next.equals(outcome)) {
                outcome = next;
                requestEvaluation.run();
            }
            rounds.incrementAndGet();
        }
        if (!thread.isDisposed()) {
            thread.schedule(this::tick, TICK.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private Outcome reconcile() {
        try {
            if (cloud == null) {
                cloud = opener.get();
            }
            return reconcile(cloud);
        } catch (CloudException failure) {
            // The next client reads the credentials and the region again.
            disconnect();
            return new Outcome(null, List.of(failure.asProblemOf(provenance)));
        } catch (RuntimeException | LinkageError bug) {
            LOG.error("unexpected failure", bug); // Rethrowing the exception would stop the timer.
            return new Outcome(null, List.of(provenance.bug(bug)));
        }
    }

    private Outcome reconcile(Cloud connection) {
        Target before = latest;
        CloudState state = before == null ? null : connection.read(before.inventory());
        // The read may have taken long, and a deletion must not follow from an old inventory.
        Target target = latest;
        if (state == null || target == null || !state.suits(target.inventory())) {
            return Outcome.NONE;
        }
        List<CloudAction> actions =
                state.plan(target.inventory(), target.desired()).actions();
        List<Problem> failures = new ArrayList<>();
        for (CloudAction action : actions) {
            try {
                connection.apply(action);
                LOG.info("in {}: {} {} ({})", name, action.action().sign(), action.target(), action.provenance());
            } catch (CloudException failure) {
                if (failure.isOutage()) {
                    throw failure;
                }
                failures.add(failure.asProblemOf(action.provenance()));
            }
        }
        CloudState after = failures.size() == actions.size() ? state : connection.read(target.inventory());
        connection.publish(after);
        return new Outcome(after, List.copyOf(new LinkedHashSet<>(failures)));
    }

    private void disconnect() {
        if (cloud != null) {
            cloud.close();
            cloud = null;
        }
    }

    @Override
    public void close() {
        thread.dispose();
    }
}
