package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Resource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes all calls to firewalld on a thread of its own, because firewalld answers nothing while it reloads or hangs. The
 * thread applies the submitted changes in order, and reads the zones after them and after each signal. It is
 * thread-safe.
 */
final class ZoneWorker implements AutoCloseable {
    /** firewalld gets this long to answer or to come back before that is a problem, which covers a reload. */
    static final Duration PATIENCE = Duration.ofSeconds(5);

    static final ErrorDetail SILENT = new ErrorDetail(
            "firewalld or the system bus has not answered for " + PATIENCE.toSeconds() + " s",
            "check with firewall-cmd --state, and restart firewalld if that hangs too");

    private static final Duration RETRY = Duration.ofSeconds(1);

    /**
     * @param zones the last reading with the submitted changes applied to it, or null before the first reading
     * @param obstacle why firewalld cannot be used, or null if it can
     */
    record View(@Nullable Zones zones, @Nullable ErrorDetail obstacle) {}

    /** A change without its provenance, which may differ from one attempt to the next. */
    private record Attempt(Change.Action action, Resource binding) {
        Attempt(Change change) {
            this(change.action(), change.resource());
        }
    }

    private final String busAddress;
    private final Runnable onChange;
    private final Thread thread = new Thread(this::run, "netmoor-firewalld");
    private final Queue<Change> queue = new ArrayDeque<>();
    private final Map<Attempt, ErrorDetail> refusals = new HashMap<>();
    private volatile @Nullable FirewalldClient client;
    private @Nullable Zones zones;
    private @Nullable ErrorDetail lastError;
    private @Nullable ErrorDetail obstacle;
    private boolean stale = true;
    private boolean busy = true;
    private long lastProgress = System.nanoTime();

    private ZoneWorker(String busAddress, Runnable onChange) {
        this.busAddress = busAddress;
        this.onChange = onChange;
    }

    /** @param onChange runs on any thread when the view changes, except through {@link #submit} */
    static ZoneWorker start(String busAddress, Runnable onChange) {
        ZoneWorker worker = new ZoneWorker(busAddress, onChange);
        worker.thread.setDaemon(true);
        worker.thread.start();
        return worker;
    }

    synchronized View view() {
        Zones expected = zones;
        for (Change change : queue) {
            if (expected != null && obstacle == null && refusalOf(change).isEmpty()) {
                expected = expected.after(change);
            }
        }
        return new View(expected, obstacle);
    }

    /** Returns why firewalld refused the last attempt at this change, if it did. */
    synchronized Optional<ErrorDetail> refusalOf(Change change) {
        return Optional.ofNullable(refusals.get(new Attempt(change)));
    }

    synchronized boolean hasChangesQueued() {
        return !queue.isEmpty();
    }

    synchronized void submit(Change change) {
        queue.add(change);
        reread();
    }

    synchronized void reread() {
        if (!busy) {
            busy = true;
            lastProgress = System.nanoTime();
        }
        stale = true;
        notifyAll();
    }

    /** Turns silence or an error into an obstacle once it has lasted too long. Call it about once a second. */
    void checkProgress() {
        publish(() -> {
            if (busy && patienceLeft() <= 0) {
                obstacle = lastError == null ? SILENT : lastError;
            }
        });
    }

    /** Waits until the work is done or has met an obstacle. */
    synchronized void await() {
        try {
            while (busy && lastError == null && patienceLeft() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, patienceLeft());
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        if (busy) {
            obstacle = lastError == null ? SILENT : lastError;
        }
    }

    private long patienceLeft() {
        return PATIENCE.toNanos() - (System.nanoTime() - lastProgress);
    }

    private void run() {
        try {
            while (true) {
                Optional<Change> next = awaitWork();
                try {
                    next.ifPresentOrElse(this::apply, this::read);
                } catch (ActuatorException failure) {
                    pauseAfter(failure.detail());
                } catch (RuntimeException bug) {
                    pauseAfter(new ErrorDetail(
                            "netmoor cannot understand firewalld's answer: " + bug, "report this as a bug"));
                }
            }
        } catch (InterruptedException closed) {
            disconnect();
        }
    }

    /** Returns the next change, or empty if the zones are to be read. */
    private synchronized Optional<Change> awaitWork() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        while (!busy) {
            wait();
        }
        stale = !queue.isEmpty();
        return Optional.ofNullable(queue.peek());
    }

    private void apply(Change change) {
        Optional<ErrorDetail> refusal = connected().apply(change);
        publish(() -> {
            queue.remove();
            if (refusal.isPresent()) {
                refusals.put(new Attempt(change), refusal.get());
            } else {
                refusals.remove(new Attempt(change));
                zones = zones == null ? null : zones.after(change);
            }
            onAnswer();
        });
    }

    private void read() {
        Zones current = connected().read();
        publish(() -> {
            zones = current;
            busy = stale;
            obstacle = null;
            onAnswer();
        });
    }

    private void onAnswer() {
        lastError = null;
        lastProgress = System.nanoTime();
        notifyAll();
    }

    /** A signal ends the pause early, so that a firewalld that has just started is used at once. */
    @SuppressWarnings("WaitNotInLoop") // An early retry does no harm.
    private synchronized void pauseAfter(ErrorDetail error) throws InterruptedException {
        lastError = error;
        notifyAll();
        wait(RETRY.toMillis());
    }

    private FirewalldClient connected() {
        FirewalldClient current = client;
        if (current == null || !current.isOpen()) {
            current = new FirewalldClient(busAddress, this::reread);
            client = current;
        }
        return current;
    }

    /** The callback runs without the lock, because its receiver may ask for the view. */
    private void publish(Runnable update) {
        boolean changed;
        synchronized (this) {
            View before = view();
            update.run();
            changed = !view().equals(before);
        }
        if (changed) {
            onChange.run();
        }
    }

    private void disconnect() {
        Optional.ofNullable(client).ifPresent(FirewalldClient::close);
    }

    /** Drops the changes that are still queued, and does not wait for the thread. */
    @Override
    public void close() {
        thread.interrupt();
        disconnect();
    }
}
