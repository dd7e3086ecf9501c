package dev.netmoor.reconciler.flows;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.flows.FlowLog;
import dev.netmoor.actuators.flows.SuppressedPackets;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.reconciler.dns.LookedUpNames;
import dev.netmoor.store.flows.FlowStore;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that records flows while {@code host.flows} is on. It is thread-safe. The methods that the loop and the
 * Docker source call take no lock that this thread holds for long.
 */
final class Recording {
    private static final Logger LOG = LoggerFactory.getLogger(Recording.class);
    private static final Provenance SETTING = Provenance.of(null, "host.flows");

    private static final Duration SAVE_EVERY = Duration.ofSeconds(30);
    private static final Duration WAKE_WHEN_IDLE = Duration.ofSeconds(2);
    private static final Duration WAKE_WHILE_PENDING = Duration.ofMillis(250);
    private static final Duration START_TIMEOUT = Duration.ofSeconds(20);
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);
    private static final int MAX_UPDATES = 256;

    private final FlowNamer namer;
    private final PendingPackets pending;
    private final FlowTotals totals;
    private final Runnable onProblemsChanged;
    private final Queue<Runnable> updates = new ArrayBlockingQueue<>(MAX_UPDATES);
    private final Map<Verdict, Long> byVerdict = new EnumMap<>(Verdict.class);
    private final CountDownLatch stop = new CountDownLatch(1);
    private final CountDownLatch started = new CountDownLatch(1);
    private final CountDownLatch ended = new CountDownLatch(1);

    /** Guards closing {@link #log} against waking it. */
    private final Object wakeLock = new Object();

    private volatile @Nullable FlowLog log;
    private @Nullable SuppressedPackets suppressedPackets;
    private long suppressed;
    private volatile @Nullable ErrorDetail logFailure;
    private volatile @Nullable ErrorDetail storeFailure;

    Recording(FlowStore store, LookedUpNames lookedUpNames, Runnable onProblemsChanged) {
        this.namer = new FlowNamer(lookedUpNames);
        this.pending = new PendingPackets(namer);
        this.totals = new FlowTotals(store);
        this.onProblemsChanged = onProblemsChanged;
    }

    /** The new thread waits for the previous recording, which may still have the NFLOG group and unsaved totals. */
    void startAfter(@Nullable Recording previous) {
        CountDownLatch previousEnded = previous == null ? new CountDownLatch(0) : previous.ended;
        Thread thread = new Thread(
                () -> {
                    Uninterruptibles.awaitUninterruptibly(previousEnded);
                    run();
                },
                "netmoor-flows");
        thread.setDaemon(true);
        thread.start();
    }

    void onDocker(DockerState docker) {
        Instant at = Instant.now();
        enqueue(() -> namer.onDocker(docker, at));
    }

    void onEvaluation(Inventory inventory, Desired desired) {
        Instant at = Instant.now();
        enqueue(() -> namer.onEvaluation(inventory, desired, at));
    }

    /** Each update is a whole state, so the oldest can go if the thread falls behind. */
    private void enqueue(Runnable update) {
        while (!updates.offer(update)) {
            updates.poll();
        }
    }

    List<Problem> problems() {
        return Stream.concat(
                        Stream.ofNullable(logFailure)
                                .map(failure -> SETTING.error(
                                        ProblemCode.FLOWS_NOT_RECORDED,
                                        "flows are not recorded, because " + failure.cause(),
                                        failure.cure() + ", or set host.flows: off")),
                        Stream.ofNullable(storeFailure)
                                .map(failure -> SETTING.notice(
                                        ProblemCode.FLOWS_NOT_SAVED,
                                        "flows are kept only until the daemon stops: " + failure.cause(),
                                        failure.cure())))
                .toList();
    }

    /** Adds all queued packets whose ends are known. The caller must have caught up with Docker. */
    void catchUp() {
        if (!Uninterruptibles.awaitUninterruptibly(started, START_TIMEOUT)) {
            LOG.warn("flows.db is still being read, so the flows in this answer are incomplete");
        }
        receive(Duration.ZERO, PendingPackets.LONGEST_WAIT);
    }

    FlowHistory history() {
        FlowCounts counts = counts();
        return new FlowHistory(counts.recording(), counts.suppressed(), counts.lost(), totals.all());
    }

    synchronized FlowCounts counts() {
        FlowLog open = log;
        try {
            suppressed = suppressedPackets == null ? suppressed : suppressedPackets.read();
        } catch (ActuatorException unreadable) {
            LOG.debug("the count of suppressed packets is not current", unreadable);
        }
        return new FlowCounts(
                open != null,
                byVerdict,
                suppressed,
                pending.discarded() + (open == null ? 0 : open.lost()),
                totals.size());
    }

    /** Returns at once. The thread saves the totals and ends. */
    void stop() {
        stop.countDown();
        synchronized (wakeLock) {
            Optional.ofNullable(log).ifPresent(FlowLog::stopWaiting);
        }
    }

    void awaitEnd() {
        if (!Uninterruptibles.awaitUninterruptibly(ended, CLOSE_TIMEOUT)) {
            LOG.warn("the latest flows could not be saved in time");
        }
    }

    private void run() {
        try {
            long nextSave = System.nanoTime();
            while (stop.getCount() > 0) {
                try {
                    bindIfNeeded();
                    if (System.nanoTime() - nextSave >= 0) {
                        nextSave = System.nanoTime() + SAVE_EVERY.toNanos();
                        save();
                    }
                    started.countDown();
                    awaitPackets();
                    receive(PendingPackets.USUAL_WAIT, PendingPackets.LONGEST_WAIT);
                } catch (RuntimeException bug) {
                    LOG.error("recording flows failed, and continues", bug);
                    pause(SAVE_EVERY);
                }
            }
            receive(Duration.ZERO, Duration.ZERO);
            save();
        } finally {
            closeSockets();
            ended.countDown();
        }
    }

    private void bindIfNeeded() {
        if (log != null) {
            return;
        }
        ErrorDetail before = logFailure;
        try {
            openSockets();
            logFailure = null;
        } catch (ActuatorException failure) {
            logFailure = failure.detail();
        }
        reportIfChanged(before, logFailure);
    }

    private synchronized void openSockets() {
        if (suppressedPackets == null) {
            suppressedPackets = new SuppressedPackets();
        }
        log = FlowLog.open();
    }

    private synchronized void closeSockets() {
        synchronized (wakeLock) {
            Optional.ofNullable(log).ifPresent(FlowLog::close);
            log = null;
        }
        Optional.ofNullable(suppressedPackets).ifPresent(SuppressedPackets::close);
        suppressedPackets = null;
    }

    private void save() {
        ErrorDetail before = storeFailure;
        storeFailure = totals.save(Instant.now()).orElse(null);
        reportIfChanged(before, storeFailure);
    }

    private void reportIfChanged(@Nullable ErrorDetail before, @Nullable ErrorDetail after) {
        if (!Optional.ofNullable(before).equals(Optional.ofNullable(after))) {
            onProblemsChanged.run();
        }
    }

    private void awaitPackets() {
        FlowLog open = log;
        if (open == null) {
            pause(WAKE_WHEN_IDLE);
        } else if (stop.getCount() > 0) {
            open.await(hasPendingPackets() ? WAKE_WHILE_PENDING : WAKE_WHEN_IDLE);
        }
    }

    private void pause(Duration longest) {
        var unused = Uninterruptibles.awaitUninterruptibly(stop, longest);
    }

    private synchronized boolean hasPendingPackets() {
        return !pending.isEmpty();
    }

    private synchronized void receive(Duration waitIfKnown, Duration waitIfUnknown) {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        FlowLog open = log;
        if (open != null) {
            Multiset<LoggedPacket> packets = HashMultiset.create();
            open.read(packets::add);
            pending.add(packets, now);
        }
        for (Runnable update = updates.poll(); update != null; update = updates.poll()) {
            update.run();
        }
        pending.release(now, waitIfKnown, waitIfUnknown, this::count);
    }

    private void count(SeenFlow flow) {
        byVerdict.merge(flow.verdict(), flow.count(), Long::sum);
        totals.add(flow);
    }
}
