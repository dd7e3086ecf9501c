package dev.netmoor.reconciler.daemon;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.netmoor.actuators.api.Drift;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.kernel.LinuxKernel;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.cluster.ClusterFiles;
import dev.netmoor.reconciler.cluster.ClusterKeeper;
import dev.netmoor.reconciler.dns.DnsListenerSyncer;
import dev.netmoor.reconciler.dns.NameGrantSyncer;
import dev.netmoor.reconciler.failover.FloatingIpFencing;
import dev.netmoor.reconciler.failover.Handshakes;
import dev.netmoor.reconciler.flows.FlowRecorder;
import dev.netmoor.reconciler.http.ChangeFeed;
import dev.netmoor.reconciler.http.Servers;
import dev.netmoor.reconciler.http.TcpEndpoint;
import dev.netmoor.reconciler.loop.ListenerPoll;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Reconciler;
import dev.netmoor.reconciler.loop.RulesAudit;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.ConntrackWalks;
import dev.netmoor.reconciler.metrics.Metrics;
import dev.netmoor.reconciler.plugin.PluginRoutes;
import dev.netmoor.reconciler.runtime.NextEvaluation;
import dev.netmoor.reconciler.runtime.RuntimeRoutes;
import dev.netmoor.reconciler.runtime.SelectorsFile;
import dev.netmoor.reconciler.source.docker.CallerResolver;
import dev.netmoor.reconciler.source.docker.DockerSource;
import dev.netmoor.reconciler.source.policy.PolicySource;
import dev.netmoor.reconciler.sync.DockerNetworkSyncer;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import dev.netmoor.reconciler.time.MonotonicClock;
import dev.netmoor.store.SqliteStore;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreContents;
import dev.netmoor.store.StoredInputs;
import dev.netmoor.store.flows.FlowStore;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** The running daemon. Closing it removes nothing from the kernel. */
public final class Daemon implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);

    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(5);

    /**
     * Disables the periodic reads of the kernel and Docker, so that a test can prove that a notification caused a
     * repair. It is not for users: without those reads, drift whose notification was lost is never repaired.
     */
    private static final boolean FULL_PASS_IS_OFF = Boolean.getBoolean("netmoor.internal.noFullPass");

    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final Sinks.Many<Drift> drift = Sinks.many().unicast().onBackpressureBuffer();
    private final Systemd systemd = new Systemd(System.getenv("NOTIFY_SOCKET"));

    private Daemon() {}

    /**
     * Reconciles until SIGTERM or SIGINT.
     *
     * @param listen null to disable the TCP endpoint
     * @param pluginSocket null to disable the network driver
     */
    public static void run(DaemonConfig config, @Nullable TcpEndpoint listen, @Nullable Path pluginSocket)
            throws InterruptedException {
        Hooks.onErrorDropped(failure -> LOG.debug("an error arrived after its subscriber had cancelled", failure));
        CountDownLatch stop = new CountDownLatch(1);
        Signals.on("TERM", stop::countDown);
        Signals.on("INT", stop::countDown);
        Signals.on("HUP", () -> {});
        try (Daemon daemon = new Daemon()) {
            daemon.start(config, listen, pluginSocket);
            stop.await();
            haltIfStillRunningAfter(SHUTDOWN_TIMEOUT);
            daemon.systemd.stopping();
            LOG.info("stopping; everything stays in force");
        }
    }

    private void start(DaemonConfig config, @Nullable TcpEndpoint listen, @Nullable Path pluginSocket) {
        LinuxKernel.open(StoreContents.EMPTY)
                .close(); // This check comes first because missing privileges are the clearest error.
        Store store = closeOnExit(SqliteStore.open(config.stateDirectory()));
        Consumer<Drift> onDrift =
                found -> drift.emitNext(found, Sinks.EmitFailureHandler.busyLooping(Duration.ofSeconds(1)));
        Watcher watcher = closeOnExit(Watcher.start());
        Kernel kernel = closeOnExit(LinuxKernel.watching(store, watcher, onDrift));

        Scheduler thread = Schedulers.newSingle("loop", true);
        ExecutorService conntrack = backgroundThread("conntrack");
        ExecutorService audits = backgroundThread("audit");
        DaemonView identity = identity();
        HeapTrimmer heap = new HeapTrimmer();
        ChangeLogger changeLogger = new ChangeLogger();
        ChangeFeed changes = new ChangeFeed(InstantSource.system());
        Metrics metrics = new Metrics(identity);
        NameGrantSyncer grants = closeOnExit(new NameGrantSyncer());
        Consumer<List<AppliedChange>> changeListener = step -> {
            step.forEach(grants::onApplied);
            heap.onChange();
            changeLogger.applied(step);
            step.forEach(changes::applied);
            step.forEach(metrics::applied);
        };
        DockerNetworkSyncer networks = new DockerNetworkSyncer();
        DnsListenerSyncer dns = closeOnExit(new DnsListenerSyncer(grants));
        EtcdSyncer cluster = closeOnExit(new EtcdSyncer());
        Runnable requestEvaluation = () -> onDrift.accept(new Drift(Scope.HOST, Set.of()));
        ClusterKeeper keeper = closeOnExit(new ClusterKeeper(new ClusterFiles(config.stateDirectory()), cluster));
        FloatingIpFencing fencing = closeOnExit(new FloatingIpFencing(cluster.liveness(), requestEvaluation));
        CloudSyncer aws = closeOnExit(Clouds.aws(cluster, requestEvaluation));
        CompletableFuture<Loop> madeLoop = new CompletableFuture<>();
        CloudSyncer neutron = closeOnExit(Clouds.neutron(madeLoop::join, requestEvaluation));
        Handshakes handshakes = new Handshakes(MonotonicClock.of(thread), requestEvaluation);
        FlowRecorder flows = closeOnExit(new FlowRecorder(new FlowStore(config.stateDirectory()), dns.lookedUpNames()));
        Reconciler reconciler = new Reconciler(
                store,
                kernel,
                DaemonConfig.bootId(),
                MonotonicClock.of(thread),
                Policies.forDaemon(),
                List.of(
                        grants,
                        dns,
                        networks,
                        cluster,
                        keeper,
                        aws,
                        neutron,
                        fencing,
                        flows,
                        new SelectorsFile(config.stateDirectory(), DaemonConfig.bootId())),
                new ConntrackWalks(
                        // A walk would take the core from the pass that asks for it.
                        walk -> Loop.afterThisPass(thread, () -> conntrack.execute(walk)),
                        CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS, conntrack),
                        requestEvaluation),
                new RulesAudit(kernel, audits, () -> onDrift.accept(new Drift(Scope.HOST, Set.of(Subsystem.NFTABLES)))),
                changeListener);
        reconciler.setClusterFindings(
                () -> new ClusterFindings(cluster.liveness().standing(), handshakes.unreachable()));
        ListenerPoll listeners = new ListenerPoll(kernel::listeners, requestEvaluation);
        NextEvaluation evaluations = new NextEvaluation();
        Loop loop = closeOnExit(new Loop(
                reconciler,
                thread,
                List.of(changeLogger, changes, metrics, systemd, listeners, evaluations, fencing, handshakes, heap)));

        madeLoop.complete(loop);
        PolicySource policy = closeOnExit(
                new PolicySource(config.policy().after(store.intent().policy()), watcher, loop::onUpdate));
        List<Problem> refusals = policy.reload().problems();
        if (!refusals.isEmpty() && store.intent().equals(StoredInputs.NONE)) {
            throw new PolicyRejectedException(refusals); // There is no last good policy to fall back on.
        }

        DockerState stored = Objects.requireNonNullElse(store.intent().docker(), DockerState.EMPTY);
        DockerSource.Timing timing = FULL_PASS_IS_OFF ? DockerSource.Timing.EVENTS_ONLY : DockerSource.Timing.DEFAULT;
        DockerSource docker = closeOnExit(new DockerSource(config.docker(), timing, stored, update -> {
            flows.onUpdate(update);
            loop.onUpdate(update);
        }));

        LoopBackend backend = new LoopBackend(
                loop,
                docker,
                cluster,
                keeper,
                networks,
                dns,
                List.of(aws, neutron),
                store,
                identity,
                changes,
                metrics,
                closeOnExit(new DropCountCache()),
                flows);
        cluster.answerQuestionsWith(backend::answer);
        keeper.start(policy::reload, requestEvaluation);
        Servers servers = closeOnExit(new Servers(backend));
        servers.listenOn(config.socket());
        servers.listenOn(
                RuntimeRoutes.socketBeside(config.socket()),
                "--socket",
                new RuntimeRoutes(loop, docker, evaluations)::router);
        if (listen != null) {
            servers.listenOn(listen);
        }

        if (pluginSocket != null) {
            servers.listenOn(
                    pluginSocket,
                    "--plugin-socket",
                    new PluginRoutes(loop, new CallerResolver(docker), neutron)::router);
            networks.start(docker, loop::requestEvaluation);
        }
        drift.asFlux().subscribe(loop::onDrift);
        flows.whenProblemsChange(loop::requestEvaluation);
        cluster.start(loop::onUpdate);
        if (FULL_PASS_IS_OFF) {
            LOG.info("the full pass is off, so only notifications lead to repairs");
            loop.startWithoutFullPass();
        } else {
            loop.start();
        }
        policy.start();
        docker.start(() ->
                loop.report().map(report -> report.storedInputs().driverState()).orElse(DriverState.EMPTY));
        Signals.on("HUP", policy::reload);
    }

    private ExecutorService backgroundThread(String name) {
        ExecutorService thread = Executors.newSingleThreadExecutor(
                new ThreadFactoryBuilder().setNameFormat(name).setDaemon(true).build());
        parts.push(() -> MoreExecutors.shutdownAndAwaitTermination(thread, Duration.ofSeconds(1)));
        return thread;
    }

    private static DaemonView identity() {
        return new DaemonView(
                Objects.requireNonNullElse(Daemon.class.getPackage().getImplementationVersion(), "unknown"),
                DaemonConfig.hostname(),
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
    }

    /** Whatever blocks the loop, such as a full log pipe, can also block the shutdown. Halting loses no state. */
    private static void haltIfStillRunningAfter(Duration timeout) {
        CompletableFuture.delayedExecutor(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> Runtime.getRuntime().halt(0));
    }

    private <T extends AutoCloseable> T closeOnExit(T part) {
        parts.push(part);
        return part;
    }

    @Override
    public void close() {
        for (AutoCloseable part : parts) {
            try {
                part.close();
            } catch (Exception failure) {
                LOG.warn("cannot close {}: {}", part.getClass().getSimpleName(), failure.getMessage());
            }
        }
    }
}
