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

/** New TCP connections, one after another, at most 50 a second. It ends with its scenario at the latest. */
public final class ConnectionStream {
    private static final Duration PAUSE = Duration.ofMillis(20);

    /** A bound on the traffic that is no deadline: a slow machine makes a scenario longer, and its stream slower. */
    private static final int MOST_CONNECTIONS = 50_000;

    /** How many connections were answered, and what became of each of the others. */
    public record Tally(int answered, List<ProbeResult> losses) {}

    private final ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
    private final AtomicInteger answered = new AtomicInteger();
    private final List<ProbeResult> losses = new CopyOnWriteArrayList<>();
    private final ScheduledFuture<?> sending;

    ConnectionStream(Supplier<ProbeResult> probe) {
        sending = sender.scheduleWithFixedDelay(() -> send(probe), 0, PAUSE.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Waits for that many more connections to be tried, so that the stream is known to span what came before. */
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
