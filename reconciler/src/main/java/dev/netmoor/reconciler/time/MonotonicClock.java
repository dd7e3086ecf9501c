package dev.netmoor.reconciler.time;

import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import reactor.core.scheduler.Scheduler;

/** A scheduler's clock, which does not jump when the time of day is set. */
public final class MonotonicClock {
    private MonotonicClock() {}

    public static InstantSource of(Scheduler scheduler) {
        return () -> Instant.EPOCH.plusNanos(scheduler.now(TimeUnit.NANOSECONDS));
    }
}
