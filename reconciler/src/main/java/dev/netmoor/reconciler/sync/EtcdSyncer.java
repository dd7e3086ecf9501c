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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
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

    private final EtcdEndpoints endpoints;
    private final AliveKeys aliveKeys = new AliveKeys();
    private final Liveness liveness;
    private final Scheduler thread;
    private final InstantSource clock;
    private final InstantSource timeOfDay;
    private final AtomicBoolean syncScheduled = new AtomicBoolean();
    private volatile Consumer<ClusterUpdate> listener = update -> {};
    private volatile @Nullable Target latestTarget;
    private boolean ticking;

    private volatile @Nullable Session session;
    private volatile Function<String, CompletableFuture<String>> answerer = question -> new CompletableFuture<>();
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
    EtcdSyncer(EtcdEndpoints.Connector connector, Scheduler thread, InstantSource timeOfDay) {
        this.endpoints = new EtcdEndpoints(connector);
        this.thread = thread;
        this.clock = MonotonicClock.of(thread);
        this.timeOfDay = timeOfDay;
        this.liveness = new Liveness(clock);
    }

    public Liveness liveness() {
        return liveness;
    }

    /** Call this before the first pass. The answerer must not block. */
    public void answerQuestionsWith(Function<String, CompletableFuture<String>> newAnswerer) {
        answerer = newAnswerer;
    }

    /** Runs on the caller's thread, and blocks it. Throws {@link BadInputException} if etcd cannot be used. */
    public <T> T withConnection(Function<EtcdConnection, T> call) {
        Session open = session;
        if (open == null) {
            throw new BadInputException("this host is not connected to etcd", "see netmoor status");
        }
        try {
            return call.apply(open.etcd);
        } catch (EtcdException failure) {
            throw new BadInputException(
                    failure.detail().cause(), failure.detail().cure());
        }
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
                    return withConnection(etcd -> {
                        ClusterState view = viewOf(
                                requireNonNull(session),
                                requireNonNull(target),
                                target.view().with(true, etcd.records()));
                        if (EtcdDiff.toRemove(view, node).isEmpty()) {
                            throw noSuchNode(node);
                        }
                        if (view.isAlive(node) || !deleteNode(etcd, view, node)) {
                            throw isAlive(node);
                        }
                        return true;
                    });
                },
                thread::schedule));
    }

    public static BadInputException noSuchNode(String node) {
        return new BadInputException("there is no node " + Text.quoted(node), "see the names with netmoor status");
    }

    public static BadInputException isAlive(String node) {
        return new BadInputException(
                "the node " + node + " is alive",
                "stop its daemon, and wait "
                        + Etcd.LEASE.plus(AliveKeys.HOLD_DOWN).toSeconds() + " s");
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

    /** etcd counts as unavailable only once each of its endpoints has failed in turn. */
    private void syncOnce() {
        Target target = latestTarget;
        Session open = session;
        if (open != null && (target == null || !endpoints.suits(open.settings, target.settings()))) {
            disconnect();
        }
        if (target == null) {
            publish(new ClusterUpdate(null, List.of()));
            return;
        }
        SortedMap<String, String> curesByCause = new TreeMap<>();
        for (int attempt = 0; attempt < target.settings().etcd().endpoints().size(); attempt++) {
            Optional<ErrorDetail> failure = attemptSync(target);
            if (failure.isEmpty()) {
                return;
            }
            disconnect();
            liveness.onEtcdLost();
            curesByCause.put(failure.get().cause(), failure.get().cure());
        }
        publish(new ClusterUpdate(
                null,
                List.of(Provenance.ETCD.error(
                        ProblemCode.ETCD_UNAVAILABLE,
                        String.join(", and ", curesByCause.keySet()),
                        String.join("; ", new LinkedHashSet<>(curesByCause.values()))))));
    }

    private Optional<ErrorDetail> attemptSync(Target target) {
        try {
            syncSession(Objects.requireNonNullElseGet(session, () -> connect(target.settings())), target);
            return Optional.empty();
        } catch (EtcdException failure) {
            return Optional.of(failure.detail());
        } catch (RuntimeException | LinkageError bug) {
            LOG.error("unexpected failure", bug); // Rethrowing the exception would stop the timer.
            return Optional.of(ErrorDetail.ofBug(bug));
        }
    }

    private Session connect(ClusterConfig settings) {
        Instant dialled = clock.instant();
        EtcdConnection etcd = endpoints.connectToNext(settings, this::scheduleSync);
        liveness.onConnected();
        Session opened = new Session(settings, etcd, clock.instant());
        opened.renewed = dialled;
        session = opened;
        etcd.answerQuestions(settings.node(), answerer);
        return opened;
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
            Instant sent = clock.instant();
            etcd.renewLease();
            open.renewed = sent;
        }
        boolean admitted = view.all(ClusterRecord.Node.class).stream()
                .anyMatch(known -> known.node().equals(node) && known.identity().equals(view.identity()));
        if (admitted && (!open.aliveKeyWritten || !listed.isAlive(node))) {
            etcd.announce(new ClusterRecord.NodeAlive(node));
            open.aliveKeyWritten = true;
        }
        if (admitted) {
            liveness.onRenewed(open.renewed, target.view().current() && sameClaims(target.view(), view));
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

    private static boolean sameClaims(ClusterState one, ClusterState other) {
        return one.all(ClusterRecord.AddressClaim.class).equals(other.all(ClusterRecord.AddressClaim.class));
    }

    private ClusterState viewOf(Session open, Target target, ClusterState listed) {
        return aliveKeys.addedTo(listed, target.view(), open.began, clock.instant());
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
        Session open = session;
        if (open != null) {
            session = null;
            open.etcd.close();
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
