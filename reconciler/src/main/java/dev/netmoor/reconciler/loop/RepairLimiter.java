package dev.netmoor.reconciler.loop;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Counts the repairs to one subsystem of one scope, and slows them down if something keeps undoing them. */
final class RepairLimiter {
    static final int REPAIRS_THAT_MAKE_A_FIGHT = 20;
    static final Duration WITHIN = Duration.ofMinutes(1);
    static final Duration PEACE_AFTER = Duration.ofSeconds(10);

    private final Deque<Instant> repairs = new ArrayDeque<>();
    private final Backoff backoff = new Backoff(Duration.ofSeconds(1));
    private @Nullable Change contested;
    private boolean waiting;

    /** Whether a repair may be made now. If so, it is counted. */
    boolean allows(Change repair, Instant now) {
        waiting = contested != null && !backoff.isDue(now);
        if (waiting) {
            return false;
        }
        repairs.removeIf(earlier -> earlier.isBefore(now.minus(WITHIN)));
        repairs.addLast(now);
        if (contested != null || repairs.size() >= REPAIRS_THAT_MAKE_A_FIGHT) {
            contested = repair;
            backoff.postpone(now);
        }
        return true;
    }

    /** Notes that nothing needed repair. */
    void quiet(Instant now) {
        waiting = false;
        if (due().filter(peace -> !now.isBefore(peace)).isPresent()) {
            contested = null;
            repairs.clear();
            backoff.after(true, now);
        }
    }

    /** When to look again: to make the repair that waits, or else to see that the last one has held. */
    Optional<Instant> due() {
        if (contested == null) {
            return Optional.empty();
        }
        return waiting ? backoff.due() : Optional.of(repairs.getLast().plus(PEACE_AFTER));
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(contested)
                .map(repair -> repair.provenance()
                        .error(
                                ProblemCode.REPEATED_DRIFT,
                                "another program keeps undoing " + repair.resource()
                                        + ", so netmoor repairs it less often",
                                "find that program, and tell it to leave netmoor's objects alone"));
    }
}
