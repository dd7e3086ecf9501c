package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Counts the repairs to one subsystem of one scope, and throttles them if another program keeps undoing them. */
public final class RepairLimiter {
    public static final int THROTTLE_THRESHOLD = 20;
    static final Duration WINDOW = Duration.ofMinutes(1);
    static final Duration RESET_AFTER = Duration.ofSeconds(10);

    private final Deque<Instant> repairs = new ArrayDeque<>();
    private final Backoff backoff = new Backoff(Duration.ofSeconds(1));
    private @Nullable Change throttledRepair;
    private boolean waiting;

    /** Returns whether a repair may be applied now, and counts it if so. */
    boolean allows(Change repair, Instant now) {
        waiting = throttledRepair != null && !backoff.isDue(now);
        if (waiting) {
            return false;
        }
        repairs.removeIf(earlier -> earlier.isBefore(now.minus(WINDOW)));
        repairs.addLast(now);
        if (throttledRepair != null || repairs.size() >= THROTTLE_THRESHOLD) {
            throttledRepair = repair;
            backoff.postpone(now);
        }
        return true;
    }

    /** Records a reconcile that needed no repair. */
    void onNoDrift(Instant now) {
        waiting = false;
        if (due().filter(resetAt -> !now.isBefore(resetAt)).isPresent()) {
            throttledRepair = null;
            repairs.clear();
            backoff.recordAttempt(true, now);
        }
    }

    /**
     * Returns when to reconcile again, either to apply the postponed repair or to confirm that the last one has held.
     */
    Optional<Instant> due() {
        if (throttledRepair == null) {
            return Optional.empty();
        }
        return waiting ? backoff.due() : Optional.of(repairs.getLast().plus(RESET_AFTER));
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(throttledRepair)
                .map(repair -> repair.provenance()
                        .error(
                                ProblemCode.REPEATED_DRIFT,
                                "another program keeps undoing " + repair.resource()
                                        + ", so netmoor repairs it less often",
                                "find that program, and tell it to leave netmoor's objects alone"));
    }
}
