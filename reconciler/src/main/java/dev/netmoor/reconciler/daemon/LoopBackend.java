package dev.netmoor.reconciler.daemon;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.kernel.LinuxKernel;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.api.NodeQuestion;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.cluster.ClusterKeeper;
import dev.netmoor.reconciler.cluster.ClusterSetup;
import dev.netmoor.reconciler.dns.DnsListenerSyncer;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.dryrun.SyncState;
import dev.netmoor.reconciler.flows.FlowRecorder;
import dev.netmoor.reconciler.http.Backend;
import dev.netmoor.reconciler.http.ChangeFeed;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.metrics.Metrics;
import dev.netmoor.reconciler.source.docker.DockerSource;
import dev.netmoor.reconciler.sync.DockerNetworkSyncer;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import dev.netmoor.store.StoreContents;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Serves the HTTP routes from the loop's reports. A dry run does its own kernel reads, on a separate thread. */
final class LoopBackend implements Backend {

    private final DaemonView identity;
    private final ChangeFeed changes;
    private final Metrics metrics;
    private final DropCountCache drops;
    private final FlowRecorder flows;
    private final Loop loop;
    private final DockerSource docker;
    private final EtcdSyncer cluster;
    private final ClusterSetup setup;
    private final DockerNetworkSyncer networks;
    private final DnsListenerSyncer dns;
    private final List<CloudSyncer> clouds;
    private final Originals originals;
    private final Scheduler previews = Schedulers.newSingle("preview", true);
    /** The queued dry run, which all requests share until it starts. Guarded by this. */
    private @Nullable Mono<Preview> next;

    LoopBackend(
            Loop loop,
            DockerSource docker,
            EtcdSyncer cluster,
            ClusterKeeper keeper,
            DockerNetworkSyncer networks,
            DnsListenerSyncer dns,
            List<CloudSyncer> clouds,
            Originals originals,
            DaemonView identity,
            ChangeFeed changes,
            Metrics metrics,
            DropCountCache drops,
            FlowRecorder flows) {
        this.flows = flows;
        this.clouds = clouds;
        this.drops = drops;
        this.identity = identity;
        this.changes = changes;
        this.metrics = metrics;
        this.loop = loop;
        this.docker = docker;
        this.cluster = cluster;
        this.setup = new ClusterSetup(keeper, loop::report, DaemonConfig.hostname());
        this.networks = networks;
        this.dns = dns;
        this.originals = originals;
    }

    @Override
    public DaemonView identity() {
        return identity;
    }

    @Override
    public Optional<Report> report() {
        return loop.report();
    }

    @Override
    public Mono<Report> freshReport() {
        return Mono.defer(docker::catchUp).then(uncancellable(loop.flush()));
    }

    @Override
    public Report withDropCounts(Report report) {
        return drops.addedTo(report);
    }

    @Override
    public synchronized Mono<Preview> preview() {
        if (next == null) {
            next = Mono.fromCallable(this::runPreview).subscribeOn(previews).cache();
        }
        return next;
    }

    private @Nullable Preview runPreview() {
        synchronized (this) {
            next = null;
        }
        Report report = freshReport().toFuture().join();
        if (report == null || !report.ready()) {
            return null;
        }
        SyncState syncState = new SyncState(
                true,
                report.dockerConnected() && networks.isEnabled(),
                true,
                dns.running(),
                clouds.stream().flatMap(cloud -> cloud.lastRead().stream()).toList());
        try (Kernel kernel = LinuxKernel.open(new StoreContents(report.storedInputs(), originals.all()))) {
            HostState host =
                    HostState.capture(report.storedInputs(), report.inventory().policy(), kernel, syncState);
            return Preview.of(host)
                    .with(clouds.stream()
                            .flatMap(cloud -> cloud.problems().stream())
                            .toList())
                    .with(report.sourceProblems())
                    .judging(flows.history(), host);
        }
    }

    @Override
    public Mono<List<Problem>> execute(LiveCommand command) {
        return freshReport().filter(Report::ready).flatMap(report -> uncancellable(loop.execute(command)));
    }

    @Override
    public Mono<String> removeNode(String node) {
        return setup.keeper().isJoined()
                ? Mono.fromFuture(() -> setup.removeNode(node), true)
                : cluster.remove(node).thenReturn(node);
    }

    @Override
    public Mono<ClusterRequest.Reply> setUpCluster(ClusterRequest.Verb verb, ClusterRequest request) {
        return freshReport().then(Mono.fromFuture(() -> setup.run(verb, request), true));
    }

    @Override
    public Mono<NodeQuestion.Answer> ask(String node, NodeQuestion question) {
        return Mono.fromSupplier(() -> report().filter(
                                known -> known.inventory().cluster().isAlive(node))
                        .flatMap(alive -> cluster.withConnection(etcd -> etcd.ask(node, Json.line(question))))
                        .map(answer -> Json.read(answer, NodeQuestion.Answer.class))
                        .orElseThrow(() -> new BadInputException(
                                "the node " + Text.printable(node)
                                        + " does not answer, so its end of the connection cannot be judged",
                                "check that its daemon runs, and is as new as this one")))
                .subscribeOn(Schedulers.boundedElastic());
    }

    /** Judges this node's end of the connections in another node's question. */
    CompletableFuture<String> answer(String question) {
        return preview()
                .map(preview -> Json.line(Json.read(question, NodeQuestion.class)
                        .answerBy(preview.hostState().explainer())))
                .toFuture();
    }

    @Override
    public Mono<String> rotateKey() {
        return uncancellable(loop.rotateKey());
    }

    @Override
    public Mono<FlowHistory> flows() {
        return Mono.fromSupplier(flows::history).subscribeOn(Schedulers.parallel());
    }

    @Override
    public Mono<FlowHistory> freshFlows() {
        return Mono.defer(flows::currentHistory);
    }

    @Override
    public boolean isStuck() {
        return loop.isStuck();
    }

    @Override
    public ChangeFeed changes() {
        return changes;
    }

    @Override
    public String metrics() {
        return metrics.scrape(loop.isStuck(), drops::addedTo, flows.counts());
    }

    /** Cancelling work interrupts its thread, and a client that disconnects must not interrupt a pass. */
    static <T> Mono<T> uncancellable(Mono<T> workOfTheLoop) {
        return Mono.fromFuture(workOfTheLoop::toFuture, true);
    }
}
