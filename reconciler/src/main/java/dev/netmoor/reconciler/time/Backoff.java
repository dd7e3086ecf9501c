package dev.netmoor.reconciler.time;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Exponential backoff that is capped at 30 s and retries forever. */
public final class Backoff {
    private static final Duration MAX_DELAY = Duration.ofSeconds(30);

    private final Duration initialDelay;
    private Duration delay;
    private @Nullable Instant due;

    public Backoff(Duration initialDelay) {
        this.initialDelay = initialDelay;
        this.delay = initialDelay;
    }

    public static Backoff afterFailures() {
        return new Backoff(Duration.ofMillis(100));
    }

    public void postpone(Instant now) {
        due = now.plus(delay);
        delay = Collections.min(List.of(delay.multipliedBy(2), MAX_DELAY));
    }

    public void recordAttempt(boolean worked, Instant now) {
        if (worked) {
            due = null;
            delay = initialDelay;
        } else {
            postpone(now);
        }
    }

    /** Cancels the scheduled retry but keeps the current delay for the next failure. */
    public void suspend() {
        due = null;
    }

    public Optional<Instant> due() {
        return Optional.ofNullable(due);
    }

    public boolean isDue(Instant now) {
        return due != null && !now.isBefore(due);
    }
}
