package dev.netmoor.reconciler.sync;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.cluster.membership.EtcdDiff;
import dev.netmoor.reconciler.plan.EtcdAction;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.time.MonotonicClock;
import dev.netmoor.store.etcd.Etcd;
import dev.netmoor.store.etcd.EtcdConnection;
import dev.netmoor.store.etcd.EtcdException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Reports etcd's contents to the loop, and executes the planned writes. All its work runs on its own thread. */
public final class EtcdSyncer implements ExternalSyncer, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EtcdSyncer.class);
    private static final Duration TICK_INTERVAL = Duration.ofSeconds(1);
    private static final Duration RENEW_EVERY = Etcd.LEASE.dividedBy(5);

    /** After an outage of etcd itself, the other hosts need time to renew their alive keys. */
    private static final Duration MAX_WAIT_FOR_PEERS = Duration.ofMinutes(1);

    private record Target(ClusterConfig settings, ClusterState view, List<ClusterRecord> records) {}

    /** Opens a connection like {@link Etcd#connect}. Tests replace it. */
    interface Connector {
        EtcdConnection connect(ClusterConfig.Etcd settings, Runnable listener);
    }

    private final Connector connector;
    private final Scheduler thread;
    private final InstantSource clock;
    private final InstantSource timeOfDay;
    private final AtomicBoolean syncScheduled = new AtomicBoolean();
    private volatile Consumer<ClusterUpdate> listener = update -> {};
    private volatile @Nullable Target latestTarget;
    private boolean ticking;

    private @Nullable Session session;
    private @Nullable ClusterUpdate lastPublished;

    private static final class Session {
        final ClusterConfig settings;
        final EtcdConnection etcd;
        final Instant began;
        Instant renewed;
        boolean aliveKeyWritten;

        Session(ClusterConfig settings, EtcdConnection etcd, Instant began) {
            this.settings = settings;
            this.etcd = etcd;
            this.began = began;
            this.renewed = began;
        }
    }

    public EtcdSyncer() {
        this(Etcd::connect, Schedulers.newSingle("cluster", true), InstantSource.system());
    }

    /**
     * The time of day is used only in values that other hosts read. All timeouts use the scheduler's monotonic clock.
     */
    EtcdSyncer(Connector connector, Scheduler thread, InstantSource timeOfDay) {
        this.connector = connector;
        this.thread = thread;
        this.clock = MonotonicClock.of(thread);
        this.timeOfDay = timeOfDay;
    }

    public void start(Consumer<ClusterUpdate> newListener) {
        listener = newListener;
        newListener.accept(new ClusterUpdate(null, List.of()));
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        latestTarget = Optional.ofNullable(inventory.policy().cluster())
                .map(settings -> new Target(settings, inventory.cluster(), desired.clusterRecords()))
                .orElse(null);
        if (latestTarget != null && !ticking) {
            ticking = true;
            thread.schedule(this::tick);
        }
        if (ticking) {
            scheduleSync();
        }
        return List.of();
    }

    /**
     * Deletes all keys of a host that is down. Fails with {@link BadInputException} if the host is alive or unknown.
     */
    public Mono<Boolean> remove(String node) {
        return Mono.fromFuture(() -> CompletableFuture.supplyAsync(
                () -> {
                    Target target = latestTarget;
                    if (session == null || target == null) {
                        throw new BadInputException("this host is not connected to etcd", "see netmoor status");
                    }
                    try {
                        ClusterState view =
                                viewOf(session, target, target.view().with(true, session.etcd.records()));
                        if (EtcdDiff.toRemove(view, node).isEmpty()) {
                            throw new BadInputException(
                                    "there is no node " + Text.quoted(node), "see the names with netmoor status");
                        }
                        if (view.isAlive(node) || !deleteNode(session.etcd, view, node)) {
                            throw new BadInputException(
                                    "the node " + node + " is alive",
                                    "stop its daemon, and wait " + Etcd.LEASE.toSeconds() + " s");
                        }
                        return true;
                    } catch (EtcdException failure) {
                        throw new BadInputException(
                                failure.detail().cause(), failure.detail().cure());
                    }
                },
                thread::schedule));
    }

    /** The delay starts after the sync, so that an unresponsive etcd is not retried continuously. */
    private void tick() {
        syncOnce();
        if (!thread.isDisposed()) {
            thread.schedule(this::tick, TICK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void scheduleSync() {
        if (!syncScheduled.getAndSet(true) && !thread.isDisposed()) {
            thread.schedule(() -> {
                syncScheduled.set(false);
                // Only the timer connects. Otherwise each failure would trigger the next attempt immediately.
                if (session != null) {
                    syncOnce();
                }
            });
        }
    }

    private void syncOnce() {
        Target target = latestTarget;
        try {
            if (session != null
                    && (target == null
                            || !session.settings.etcd().equals(target.settings().etcd())
                            || !session.settings.node().equals(target.settings().node()))) {
                disconnect();
            }
            if (target == null) {
                publish(new ClusterUpdate(null, List.of()));
                return;
            }
            if (session == null) {
                session = new Session(
                        target.settings(),
                        connector.connect(target.settings().etcd(), this::scheduleSync),
                        clock.instant());
            }
            syncSession(session, target);
        } catch (EtcdException failure) {
            onConnectionLost(failure.detail());
        } catch (RuntimeException | LinkageError bug) {
            LOG.error("unexpected failure", bug); // Rethrowing the exception would stop the timer.
            onConnectionLost(new ErrorDetail(
                    "netmoor failed unexpectedly (" + bug.getClass().getSimpleName() + ")",
                    "report this bug, with the log"));
        }
    }

    private void onConnectionLost(ErrorDetail detail) {
        disconnect();
        publish(new ClusterUpdate(
                null, List.of(Provenance.ETCD.error(ProblemCode.ETCD_UNAVAILABLE, detail.cause(), detail.cure()))));
    }

    private void syncSession(Session open, Target target) {
        EtcdConnection etcd = open.etcd;
        String node = target.settings().node();
        ClusterState listed = target.view().with(true, etcd.records());
        ClusterState view = viewOf(open, target, listed);
        publish(new ClusterUpdate(
                view.records(),
                etcd
                        .firstUnreadableKey()
                        .map(key -> Provenance.ETCD.notice(
                                ProblemCode.ETCD_KEY_UNREADABLE,
                                "the key " + Text.quoted(key) + " cannot be read, and is ignored",
                                "delete it, or upgrade this netmoor"))
                        .stream()
                        .toList()));
        if (since(open.renewed).compareTo(RENEW_EVERY) >= 0) {
            etcd.renewLease();
            open.renewed = clock.instant();
        }
        boolean admitted = view.all(ClusterRecord.Node.class).stream()
                .anyMatch(known -> known.node().equals(node) && known.identity().equals(view.identity()));
        if (admitted && (!open.aliveKeyWritten || !listed.isAlive(node))) {
            etcd.announce(new ClusterRecord.NodeAlive(node));
            open.aliveKeyWritten = true;
        }
        for (EtcdAction action : EtcdAction.plan(target.records(), target.view(), node)) {
            etcd.swap(action.target(), action.swap().before(), action.swap().after(), null);
        }
        EtcdDiff.toMarkDown(view, node, timeOfDay.instant())
                .forEach(swap -> etcd.swap(
                        swap.key(),
                        null,
                        swap.after(),
                        new ClusterRecord.NodeAlive(requireNonNull(swap.after()).node()).key()));
        Duration grace = target.settings().grace();
        if (admitted && since(open.began).compareTo(Comparators.min(grace, MAX_WAIT_FOR_PEERS)) > 0) {
            EtcdDiff.expiredNodes(view, grace, timeOfDay.instant()).stream()
                    .filter(dead -> deleteNode(etcd, view, dead))
                    .forEach(dead -> LOG.warn(
                            "the node {} was down for longer than the grace period, and is removed",
                            Text.printable(dead)));
        }
    }

    /** After a shared outage, hosts that were alive count as alive for one lease period, so that they can reconnect. */
    private ClusterState viewOf(Session open, Target target, ClusterState listed) {
        return since(open.began).compareTo(Etcd.LEASE) < 0 ? EtcdDiff.withRecentlyAlive(listed, target.view()) : listed;
    }

    private static boolean deleteNode(EtcdConnection etcd, ClusterState view, String node) {
        return EtcdDiff.toRemove(view, node).stream()
                .allMatch(swap -> etcd.swap(swap.key(), swap.before(), null, new ClusterRecord.NodeAlive(node).key()));
    }

    private void publish(ClusterUpdate update) {
        if (!update.equals(lastPublished)) {
            lastPublished = update;
            listener.accept(update);
        }
    }

    private void disconnect() {
        if (session != null) {
            session.etcd.close();
            session = null;
        }
    }

    private Duration since(Instant moment) {
        return Duration.between(moment, clock.instant());
    }

    @Override
    public void close() {
        thread.dispose();
    }
}
