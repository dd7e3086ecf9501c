package dev.netmoor.reconciler.http;

import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.api.NodeQuestion;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.dryrun.SyncState;
import dev.netmoor.reconciler.flows.FlowCounts;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.metrics.Metrics;
import dev.netmoor.store.StoredInputs;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import reactor.core.publisher.Mono;

/** A host of any size without Docker or a kernel. It uses the real policies, diff, feed and metrics. */
public class MadeUpHost implements Backend {
    static final String SECRET = "hunter2-of-the-database";
    private static final DaemonView IDENTITY = new DaemonView("0.1.0", "made-up", "2026-01-02T03:04:05Z");
    private static final List<String> NETWORKS = List.of("bridge", "front", "back", "jobs");

    private static final FlowHistory FLOWS = new FlowHistory(
            true,
            3,
            0,
            List.of(
                    flow(end(FlowEnd.Type.HOST, null, "172.17.0.1"), "db", 22, Verdict.ALLOWED),
                    flow(end(FlowEnd.Type.CONTAINER, "plain", "172.17.0.6"), "db", 5432, Verdict.ALLOWED),
                    flow(end(FlowEnd.Type.CONTAINER, "plain", "172.17.0.6"), "db", 23, Verdict.DROPPED),
                    flow(end(FlowEnd.Type.CONTAINER, "gone", "172.17.0.99"), "db", 24, Verdict.AUDITED)));

    private final List<Container> containers = new ArrayList<>();
    private final ChangeFeed changes = new ChangeFeed(InstantSource.system());
    private final Metrics metrics = new Metrics(IDENTITY);
    private final AtomicInteger waitingForDiff = new AtomicInteger();
    private volatile Report report;
    private volatile boolean stuck;

    /** Creates a container in each state, and more up to the given size. No pass has run yet. */
    public MadeUpHost(int size) {
        run(
                "db",
                Map.of(
                        "netmoor.share-env",
                        "PASSWORD",
                        "netmoor.allow",
                        "5432 from any",
                        "netmoor.service",
                        "postgres"));
        run("web", Map.of("netmoor.links", "db", "netmoor.publish", "8080:80, 9000-9099:7000-7099"));
        run("waiting", Map.of("netmoor.links", "absent"));
        run("failing", Map.of("netmoor.publish", "<img src=x>"));
        run("plain", Map.of());
        for (int number = containers.size(); number < size; number++) {
            run(
                    "app-%03d".formatted(number),
                    switch (number % 97) {
                        case 13 -> Map.of("netmoor.links", "queue-" + number);
                        case 41 -> Map.of("netmoor.publish", "8080:80");
                        default -> Map.of("netmoor.links", "db", "netmoor.publish", 20_000 + number + ":80");
                    });
        }
    }

    /** Serves SIZE containers on loopback at PORT until it is killed, for viewing the page in a browser. */
    public static void main(String[] arguments) throws InterruptedException {
        MadeUpHost host = new MadeUpHost(Integer.parseInt(arguments[0])).converge();
        new Servers(host)
                .listenOn(new TcpEndpoint(HostAndPort.fromString("127.0.0.1:" + arguments[1]), List.of(), null));
        System.out.println("listening");
        Thread.currentThread().join();
    }

    /** Applies every planned change, as a first pass would. */
    public MadeUpHost converge() {
        Preview preview = dryRun();
        Inventory inventory = preview.hostState().inventory();
        Map<Scope, Observed> observed = new HashMap<>();
        preview.desired()
                .scopes()
                .forEach((scope, items) -> observed.put(
                        scope,
                        new Observed(
                                items.stream().map(DesiredResource::resource).toList(), List.of())));
        report = new Report(
                true,
                true,
                StoredInputs.NONE,
                inventory,
                preview.desired(),
                observed,
                preview.problems(),
                List.of(),
                Map.of(),
                Map.of());
        pass(preview.changes().stream()
                .map(planned -> new AppliedChange(planned.inContainer(), planned.change(), false))
                .toList());
        return this;
    }

    /** Runs a pass that repairs the given number of routes. */
    void repairRoutes(int count) {
        pass(IntStream.range(0, count)
                .mapToObj(number -> Route.dropRoute(
                        Route.Type.BLACKHOLE, Cidr.parse("10." + number / 256 + "." + number % 256 + ".0/24")))
                .map(route -> new AppliedChange(
                        "web", new Change(null, route, Provenance.of("web", "label netmoor.routes")), true))
                .toList());
    }

    /** Makes the loop appear stuck, and every dry run hang. */
    void getStuck() {
        stuck = true;
    }

    int waitingForDiff() {
        return waitingForDiff.get();
    }

    private void pass(List<AppliedChange> made) {
        made.forEach(changes::applied);
        made.forEach(metrics::applied);
        changes.onPass(report, Duration.ofMillis(40));
        metrics.onPass(report, Duration.ofMillis(40));
    }

    private Preview dryRun() {
        List<Network> networks = NETWORKS.stream()
                .map(name -> new Network(
                        name,
                        name,
                        "bridge",
                        "br-" + name,
                        false,
                        true,
                        List.of(Family.IPV4),
                        List.of(new Network.Subnet(
                                Cidr.parse(prefixOf(name) + "0.0/16"), IpAddress.parse(prefixOf(name) + "0.1"))),
                        null))
                .toList();
        PolicyFile policy = PolicyParser.parse(new PolicyText("policy.yaml", """
        version: 1
        host: {routes: [blackhole 10.66.0.0/16]}
        cluster: {etcd: "http://192.0.2.2:2379", node: near, address: 192.0.2.11}
        floating-ips: {public: [203.0.113.48/29]}
        """));
        Inventory inventory = new Inventory(
                new DockerState("28.5.2", containers, networks),
                HostFacts.NONE,
                policy,
                List.of(),
                List.of(),
                DriverState.EMPTY,
                ClusterState.NONE.with(
                        false,
                        Maps.uniqueIndex(
                                List.of(
                                        new ClusterRecord.Node(
                                                "far", "identity", List.of(IpAddress.parse("192.0.2.12")), ""),
                                        new ClusterRecord.NodeDown("far", Instant.EPOCH),
                                        new ClusterRecord.AddressClaim(
                                                IpAddress.parse("203.0.113.48"),
                                                "",
                                                "far",
                                                "mail",
                                                true,
                                                false,
                                                "public")),
                                ClusterRecord::key)));
        return Preview.of(new HostState(inventory, Map.of(), SyncState.UNKNOWN));
    }

    private void run(String name, Map<String, String> labels) {
        int number = containers.size();
        String id = "%064x".formatted(number);
        String network = NETWORKS.get(number % NETWORKS.size());
        IpAddress address = IpAddress.parse(prefixOf(network) + number / 200 + "." + (2 + number % 200));
        containers.add(new Container(
                id,
                name,
                "busybox",
                new Sandbox(id, 1000 + number, "/hosts/" + id, null, true, true),
                Instant.ofEpochSecond(number),
                Container.NetworkMode.OWN,
                null,
                labels,
                Map.of(),
                Map.of("PASSWORD", SECRET),
                List.of(Ports.parse("5432")),
                List.of(Endpoint.of(network, null, List.of(address))),
                List.of(),
                Map.of(),
                Health.HEALTHY,
                List.of()));
    }

    private static FlowEnd end(FlowEnd.Type type, String name, String address) {
        return new FlowEnd(type, name, null, null, null, IpAddress.parse(address), false);
    }

    private static SeenFlow flow(FlowEnd client, String server, int port, Verdict verdict) {
        return new SeenFlow(
                client,
                new FlowEnd(
                        FlowEnd.Type.CONTAINER,
                        server,
                        "postgres",
                        null,
                        "busybox",
                        IpAddress.parse("172.17.0.2"),
                        false),
                FlowPort.of(Protocol.TCP, port),
                verdict,
                verdict == Verdict.ALLOWED ? null : Direction.INBOUND,
                12,
                Instant.parse("2026-01-02T03:05:00Z"),
                Instant.parse("2026-01-02T04:00:00Z").plusSeconds(port));
    }

    private static String prefixOf(String network) {
        return "172." + (17 + NETWORKS.indexOf(network)) + ".";
    }

    @Override
    public DaemonView identity() {
        return IDENTITY;
    }

    @Override
    public Optional<Report> report() {
        return Optional.ofNullable(report);
    }

    @Override
    public Mono<Report> freshReport() {
        return Mono.fromSupplier(() -> report);
    }

    @Override
    public Mono<Preview> preview() {
        if (stuck) {
            return Mono.<Preview>never()
                    .doOnSubscribe(client -> waitingForDiff.incrementAndGet())
                    .doOnCancel(waitingForDiff::decrementAndGet);
        }
        return freshReport().map(ready -> dryRun()).map(preview -> preview.judging(FLOWS, preview.hostState()));
    }

    @Override
    public Mono<List<Problem>> execute(LiveCommand command) {
        return Mono.error(new BadInputException("this host is made up", "use a real one"));
    }

    @Override
    public Mono<ClusterRequest.Reply> setUpCluster(ClusterRequest.Verb verb, ClusterRequest request) {
        return Mono.error(new BadInputException("a made-up host joins no cluster", "use a real one"));
    }

    @Override
    public Mono<NodeQuestion.Answer> ask(String node, NodeQuestion question) {
        return Mono.error(new BadInputException("a made-up host has no other nodes", "use a real one"));
    }

    @Override
    public Mono<String> removeNode(String node) {
        return Mono.error(new BadInputException("this host is not connected to etcd", "see netmoor status"));
    }

    @Override
    public Mono<String> rotateKey() {
        return Mono.error(new BadInputException("this host has no WireGuard key", "see netmoor status"));
    }

    @Override
    public Mono<FlowHistory> flows() {
        return Mono.just(FLOWS);
    }

    @Override
    public Mono<FlowHistory> freshFlows() {
        return flows();
    }

    @Override
    public boolean isStuck() {
        return stuck;
    }

    @Override
    public ChangeFeed changes() {
        return changes;
    }

    @Override
    public String metrics() {
        return metrics.scrape(stuck, this::withDropCounts, new FlowCounts(true, Map.of(Verdict.ALLOWED, 12L), 3, 0, 4));
    }

    @Override
    public Report withDropCounts(Report latest) {
        return latest.with(Maps.toMap(latest.desired().in(Scope.HOST, DefaultDeny.class), guard -> 7L));
    }
}
