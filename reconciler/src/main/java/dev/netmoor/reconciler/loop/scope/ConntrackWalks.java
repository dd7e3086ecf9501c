package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the work that dumps a conntrack table. The kernel visits every bucket for a dump, however few entries there are, so
 * a daemon does this for the host beside its loop.
 */
public final class ConntrackWalks {
    private final Executor executor;
    private final Executor unhurried;
    private final Runnable onOutcome;
    private CompletableFuture<Void> awaited = CompletableFuture.completedFuture(null);

    /**
     * @param executor must run its tasks in order
     * @param unhurried runs a task on that executor a little later, when the start or command that caused it is over
     * @param onOutcome is called when a walk has failed or has recovered, so that a pass can report that
     */
    public ConntrackWalks(Executor executor, Executor unhurried, Runnable onOutcome) {
        this.unhurried = unhurried;
        this.executor = executor;
        this.onOutcome = onOutcome;
    }

    /** Returns walks that run within the pass. */
    public static ConntrackWalks inline() {
        return new ConntrackWalks(Runnable::run, Runnable::run, () -> {});
    }

    /** Runs a pass. A walk judges no entry meanwhile, so it never judges one by rules that are no longer the kernel's. */
    public synchronized <T> T betweenJudgements(Supplier<T> pass) {
        return pass.get();
    }

    /** Completes once the connections that earlier passes have forbidden or moved are dealt with. */
    public CompletableFuture<Void> awaited() {
        return awaited;
    }

    /** One kind of walk, with its retries. Only the loop calls its methods. */
    final class Walk {
        private record Outcome(@Nullable ErrorDetail failure) {}

        private final Runnable work;
        private final Backoff retry = Backoff.afterFailures();
        private final AtomicBoolean requested = new AtomicBoolean();
        private final AtomicReference<@Nullable Outcome> unread = new AtomicReference<>();

        private volatile boolean lastFailed;
        private @Nullable ErrorDetail failure;

        Walk(Runnable work) {
            this.work = work;
        }

        /** Requests that are made before a walk begins share that walk. */
        void request(boolean isAwaited) {
            retry.suspend();
            requested.set(true);
            if (isAwaited) {
                awaited = CompletableFuture.runAsync(this::run, executor);
            } else {
                unhurried.execute(this::run);
            }
        }

        private void run() {
            if (!requested.getAndSet(false)) {
                return;
            }
            ErrorDetail detail = null;
            try {
                work.run();
            } catch (RuntimeException refusal) {
                detail = Failures.detailOf(refusal);
            }
            if (detail != null || lastFailed) {
                lastFailed = detail != null;
                unread.set(new Outcome(detail));
                onOutcome.run();
            }
        }

        /** Takes note of the last walk's outcome, and schedules a retry if it failed. */
        void collect(Instant now) {
            Outcome outcome = unread.getAndSet(null);
            if (outcome != null) {
                failure = outcome.failure();
                retry.recordAttempt(failure == null, now);
            }
        }

        /** Returns whether a retry is due, and leaves it to the caller. */
        boolean takeRetry(Instant now) {
            boolean due = retry.isDue(now);
            if (due) {
                retry.suspend();
            }
            return due;
        }

        Optional<Instant> due() {
            return retry.due();
        }

        Optional<ErrorDetail> failure() {
            return Optional.ofNullable(failure);
        }
    }
}
