package dev.netmoor.reconciler.cluster;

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
import dev.netmoor.reconciler.loop.ExternalSyncer;
import dev.netmoor.reconciler.loop.Loop;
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

/** Tells the loop what etcd has, and has etcd hold what the policies want. All its work is on one thread of its own. */
public final class EtcdSyncer implements ExternalSyncer, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EtcdSyncer.class);
    private static final Duration TURN = Duration.ofSeconds(1);
    private static final Duration RENEW_EVERY = Etcd.LEASE.dividedBy(5);

    /** After an outage of etcd's own, the others need time to show that they are alive. */
    private static final Duration LONGEST_WAIT_FOR_OTHERS = Duration.ofMinutes(1);

    private record Goal(ClusterConfig settings, ClusterState view, List<ClusterRecord> facts) {}

    /** Connects as {@link Etcd#connect} does. */
    interface Connector {
        EtcdConnection connect(ClusterConfig.Etcd settings, Runnable listener);
    }

    private final Connector connector;
    private final Scheduler thread;
    private final InstantSource clock;
    private final InstantSource timeOfDay;
    private final AtomicBoolean rung = new AtomicBoolean();
    private volatile Consumer<ClusterUpdate> listener = news -> {};
    private volatile @Nullable Goal goal;
    private boolean ticking;

    private @Nullable Session session;
    private @Nullable ClusterUpdate told;

    private static final class Session {
        final ClusterConfig settings;
        final EtcdConnection etcd;
        final Instant began;
        Instant renewed;
        boolean announced;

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

    /** The time of day is only for what other hosts read. All waiting goes by the scheduler's clock, which never jumps. */
    EtcdSyncer(Connector connector, Scheduler thread, InstantSource timeOfDay) {
        this.connector = connector;
        this.thread = thread;
        this.clock = Loop.clockOf(thread);
        this.timeOfDay = timeOfDay;
    }

    public void start(Consumer<ClusterUpdate> newListener) {
        listener = newListener;
        newListener.accept(new ClusterUpdate(null, List.of()));
    }

    @Override
    public List<Problem> follow(Inventory inventory, Desired desired) {
        goal = Optional.ofNullable(inventory.policy().cluster())
                .map(settings -> new Goal(settings, inventory.cluster(), desired.clusterRecords()))
                .orElse(null);
        if (goal != null && !ticking) {
            ticking = true;
            thread.schedule(this::tick);
        }
        if (ticking) {
            ring();
        }
        return List.of();
    }

    /** Frees all that a silent host has. Fails with {@link BadInputException} if it must not. */
    public Mono<Boolean> remove(String node) {
        return Mono.fromFuture(() -> CompletableFuture.supplyAsync(
                () -> {
                    Goal wanted = goal;
                    if (session == null || wanted == null) {
                        throw new BadInputException("this host is in touch with no etcd", "see netmoor status");
                    }
                    try {
                        ClusterState view =
                                viewOf(session, wanted, wanted.view().with(true, session.etcd.facts()));
                        if (EtcdDiff.toForget(view, node).isEmpty()) {
                            throw new BadInputException(
                                    "there is no node " + Text.quoted(node), "see the names with netmoor status");
                        }
                        if (view.isAlive(node) || !forget(session.etcd, view, node)) {
                            throw new BadInputException(
                                    "the node " + node + " is alive",
                                    "stop its daemon, and wait " + Etcd.LEASE.toSeconds() + " s");
                        }
                        return true;
                    } catch (EtcdException failure) {
                        throw new BadInputException(
                                failure.trouble().cause(), failure.trouble().cure());
                    }
                },
                thread::schedule));
    }

    /** The pause begins after the work, so that an etcd that does not answer is not asked without a break. */
    private void tick() {
        work();
        if (!thread.isDisposed()) {
            thread.schedule(this::tick, TURN.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void ring() {
        if (!rung.getAndSet(true) && !thread.isDisposed()) {
            thread.schedule(() -> {
                rung.set(false);
                // Connecting is left to the timer, or each failure would ring for the next attempt.
                if (session != null) {
                    work();
                }
            });
        }
    }

    private void work() {
        Goal wanted = goal;
        try {
            if (session != null
                    && (wanted == null
                            || !session.settings.etcd().equals(wanted.settings().etcd())
                            || !session.settings.node().equals(wanted.settings().node()))) {
                disconnect();
            }
            if (wanted == null) {
                tell(new ClusterUpdate(null, List.of()));
                return;
            }
            if (session == null) {
                session = new Session(
                        wanted.settings(), connector.connect(wanted.settings().etcd(), this::ring), clock.instant());
            }
            keepUp(session, wanted);
        } catch (EtcdException failure) {
            lose(failure.trouble());
        } catch (RuntimeException | LinkageError bug) {
            LOG.error("unexpected failure", bug); // Thrown on, it would end the timer.
            lose(new ErrorDetail(
                    "netmoor failed unexpectedly (" + bug.getClass().getSimpleName() + ")",
                    "report this bug, with the log"));
        }
    }

    private void lose(ErrorDetail trouble) {
        disconnect();
        tell(new ClusterUpdate(
                null, List.of(Provenance.ETCD.error(ProblemCode.ETCD_UNAVAILABLE, trouble.cause(), trouble.cure()))));
    }

    private void keepUp(Session open, Goal wanted) {
        EtcdConnection etcd = open.etcd;
        String node = wanted.settings().node();
        ClusterState listed = wanted.view().with(true, etcd.facts());
        ClusterState view = viewOf(open, wanted, listed);
        tell(new ClusterUpdate(
                view.facts(),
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
        if (admitted && (!open.announced || !listed.isAlive(node))) {
            etcd.announce(new ClusterRecord.NodeAlive(node));
            open.announced = true;
        }
        if (wanted.view().current()) {
            EtcdDiff.toHold(wanted.facts(), wanted.view(), node)
                    .forEach(swap -> etcd.swap(swap.key(), swap.before(), swap.after(), null));
        }
        EtcdDiff.absences(view, node, timeOfDay.instant())
                .forEach(swap -> etcd.swap(
                        swap.key(),
                        null,
                        swap.after(),
                        new ClusterRecord.NodeAlive(requireNonNull(swap.after()).node()).key()));
        Duration grace = wanted.settings().grace();
        if (admitted && since(open.began).compareTo(Comparators.min(grace, LONGEST_WAIT_FOR_OTHERS)) > 0) {
            EtcdDiff.dead(view, grace, timeOfDay.instant()).stream()
                    .filter(dead -> forget(etcd, view, dead))
                    .forEach(dead -> LOG.warn(
                            "the node {} was silent for longer than the grace, and is removed", Text.printable(dead)));
        }
    }

    /** After an outage that all shared, the others need a moment to show that they are alive. */
    private ClusterState viewOf(Session open, Goal wanted, ClusterState listed) {
        return since(open.began).compareTo(Etcd.LEASE) < 0 ? EtcdDiff.withPresences(listed, wanted.view()) : listed;
    }

    private static boolean forget(EtcdConnection etcd, ClusterState view, String node) {
        return EtcdDiff.toForget(view, node).stream()
                .allMatch(swap -> etcd.swap(swap.key(), swap.before(), null, new ClusterRecord.NodeAlive(node).key()));
    }

    private void tell(ClusterUpdate news) {
        if (!news.equals(told)) {
            told = news;
            listener.accept(news);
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
