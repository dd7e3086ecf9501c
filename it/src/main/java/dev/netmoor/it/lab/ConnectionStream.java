package dev.netmoor.it.lab;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Opens TCP connections one after another, at most 50 a second, until it is stopped or its scenario ends. */
public final class ConnectionStream {
    private static final Duration PAUSE = Duration.ofMillis(20);

    /** Limits the traffic by count and not by time, because a scenario takes longer on a slow machine. */
    private static final int MOST_CONNECTIONS = 50_000;

    /** The number of answered connections, and the result of each connection that failed. */
    public record Tally(int answered, List<ProbeResult> losses) {}

    private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
    private final AtomicInteger answered = new AtomicInteger();
    private final List<ProbeResult> losses = new CopyOnWriteArrayList<>();
    private final ScheduledFuture<?> sending;

    ConnectionStream(Supplier<ProbeResult> probe) {
        sending = sender.scheduleWithFixedDelay(() -> send(probe), 0, PAUSE.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Waits for this many more connection attempts, which proves that the stream ran during the preceding step. */
    public ConnectionStream awaitMore(int connections) {
        int goal = tried() + connections;
        Eventually.await(connections + " more connections").until(() -> tried() >= goal || sending.isDone());
        return this;
    }

    /** Fails if the stream had already ended, since it would then have missed losses. */
    public Tally stop() {
        if (sending.isDone()) {
            Futures.getUnchecked(sending);
        }
        abandon();
        return new Tally(answered.get(), List.copyOf(losses));
    }

    void abandon() {
        sender.shutdown();
        Uninterruptibles.awaitTerminationUninterruptibly(sender);
    }

    private int tried() {
        return answered.get() + losses.size();
    }

    private void send(Supplier<ProbeResult> probe) {
        if (tried() >= MOST_CONNECTIONS) {
            throw new IllegalStateException("The stream reached its limit of " + MOST_CONNECTIONS + " connections.");
        }
        var outcome = probe.get();
        if (outcome == ProbeResult.ANSWERED) {
            answered.incrementAndGet();
        } else {
            losses.add(outcome);
        }
    }
}
