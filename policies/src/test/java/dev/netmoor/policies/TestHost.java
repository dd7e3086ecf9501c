package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An inventory that a test builds in a few lines, and what the policies make of it. */
public final class TestHost {
    private final Map<String, Network> networks = new LinkedHashMap<>();
    private final Map<String, TestContainer> containers = new LinkedHashMap<>();
    private final List<Binding> listeners = new ArrayList<>();
    private final List<Chain> chains = new ArrayList<>();
    private final List<DockerRule> dockerRules = new ArrayList<>(
            Stream.of(Family.values()).flatMap(DockerRule::usualIn).toList());
    public final List<Device> devices =
            new ArrayList<>(List.of(new Device("eth0", "", null, 1450, true, null, null, null)));
    public final List<Route> routes =
            new ArrayList<>(List.of(Route.via(Cidr.everything(Family.IPV4), IpAddress.parse("192.0.2.2"), "eth0")));
    public final List<DockerBridge> dockerBridges = new ArrayList<>();
    public final List<Family> unforwarded = new ArrayList<>();
    public @Nullable FirewalldFacts firewalld;
    public DriverState driverState = DriverState.EMPTY;
    public ClusterState cluster = ClusterState.NONE;
    public String address = "192.0.2.1";
    public String dockerVersion = "28.5.2";

    private PolicyFile policy = PolicyFile.EMPTY;
    private List<LiveChange> liveChanges = List.of();
    private List<Lease> leases = List.of();
    private final Function<Inventory, Desired> policies = Policies.cached();
    private int started;

    public TestHost() {
        network("bridge", "");
    }

    /** Returns a host on which most policies have something to do, and on which several ask for the same resources. */
    public static TestHost withEveryFeature() {
        TestHost host = new TestCluster().join("one", "mesh: {subnets: 10.40.0.0/16, across: vxlan}");
        host.network("back", "ipv6 no-icc").network("inner", "internal");
        host.run("vpn").on("back");
        host.run("db", "netmoor.allow=5432 from web", "netmoor.egress=none")
                .on("back", "inner")
                .exposing("5432");
        host.run(
                        "web",
                        "netmoor.publish=8080:80, 443",
                        "netmoor.links=db",
                        "netmoor.localhost=db:5432",
                        "netmoor.dns=on")
                .exposing("80");
        host.run("old", "netmoor.allow=80 from 203.0.113.0/24", "netmoor.floating-ip=192.0.2.50")
                .dockerPort("8081", 80);
        host.run("job", "netmoor.routes=default via vpn", "netmoor.hosts=a.test=203.0.113.1")
                .on("back");
        host.run(
                "out",
                "netmoor.snat=192.0.2.1",
                "netmoor.neighbors=172.17.0.99=02:00:00:00:00:99",
                "netmoor.publish=8080:80");
        return host;
    }

    /** Returns a host on which each container links to the one before it, and allows the one after it. */
    public static TestHost withChainOf(int containers) {
        TestHost host = new TestHost().network("back", "no-icc");
        for (int number = 0; number < containers; number++) {
            host.runInChain(number, containers);
        }
        return host;
    }

    /** Starts one container of {@link #withChainOf}, or starts it again with another address. */
    public void runInChain(int number, int length) {
        run(
                        "app" + number,
                        "netmoor.links=app" + Math.floorMod(number - 1, length),
                        "netmoor.allow=80 from app" + (number + 1) % length)
                .on("back")
                .exposing("80");
    }

    /** The n-th network is 172.(17 + n).0.0/16. Traits: ipv6, internal, no-icc, macvlan. */
    public TestHost network(String name, String traits) {
        int number = 17 + networks.size();
        List<Network.Subnet> subnets = new ArrayList<>(List.of(new Network.Subnet(
                Cidr.parse("172." + number + ".0.0/16"), IpAddress.parse("172." + number + ".0.1"))));
        if (traits.contains("ipv6")) {
            subnets.add(new Network.Subnet(
                    Cidr.parse("fd00:" + number + "::/64"), IpAddress.parse("fd00:" + number + "::1")));
        }
        boolean macvlan = traits.contains("macvlan");
        networks.put(
                name,
                new Network(
                        name,
                        name,
                        macvlan ? "macvlan" : "bridge",
                        macvlan ? null : "br-" + name,
                        traits.contains("internal"),
                        !traits.contains("no-icc"),
                        List.of(Family.values()),
                        subnets,
                        null));
        return this;
    }

    /** The n-th container to start has the address .(n + 1) on each of its networks. */
    public TestContainer run(String name, String... labels) {
        TestContainer container = new TestContainer(name, ++started, networks, labels);
        containers.put(name, container);
        return container;
    }

    public void stop(String name) {
        containers.get(name).stop();
    }

    public void remove(String name) {
        containers.remove(name);
    }

    public void rename(String name, String newName) {
        containers.get(name).rename(newName);
        containers.put(newName, containers.remove(name));
    }

    public void listen(String address, String ports) {
        listeners.add(new Binding(IpAddress.parse(address), Ports.parse(ports)));
    }

    public void hasChain(Family family, Chain.Name name) {
        chains.add(new Chain(family, name));
    }

    public void lose(DockerRule.Part part) {
        dockerRules.removeIf(rule -> rule.part() == part);
    }

    public void policy(String yaml) {
        policy(yaml, "");
    }

    public void policy(String yaml, String template) {
        policy = PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\n" + yaml, Map.of("a.tmpl", template)));
    }

    /** Returns the objections. */
    public List<String> command(LiveCommand.Verb verb, String container, String... arguments) {
        desired();
        LiveCommand.Outcome outcome =
                new LiveCommand(verb, container, List.of(arguments)).applyTo(inventory(), policies);
        if (outcome.objections().isEmpty()) {
            liveChanges = outcome.liveChanges();
            leases = leases.stream()
                    .filter(lease -> !outcome.released().contains(lease))
                    .toList();
        }
        return outcome.objections().stream().map(Problem::toString).toList();
    }

    public Inventory inventory() {
        DockerState docker = new DockerState(
                dockerVersion,
                containers.values().stream().map(TestContainer::build).toList(),
                List.copyOf(networks.values()));
        return new Inventory(
                docker,
                new HostFacts(
                        List.of(new Address("eth0", IpAddress.parse(address), 24)),
                        listeners,
                        chains,
                        dockerRules,
                        containers.values().stream()
                                .flatMap(TestContainer::ports)
                                .toList(),
                        devices,
                        routes,
                        dockerBridges,
                        unforwarded,
                        List.of(),
                        List.of(),
                        firewalld),
                policy,
                liveChanges,
                leases,
                driverState,
                cluster);
    }

    /** Like a pass, it hands its leases on to the next, and what it remembers must make no difference. */
    public Desired desired() {
        Desired desired = policies.apply(inventory());
        assertThat(desired).isEqualTo(Policies.evaluate(inventory()));
        leases = desired.leases();
        return desired;
    }

    public List<Resource> desiredOnHost() {
        return desired().in(Scope.HOST, Resource.class);
    }

    public TraceResult ask(String from, String to, List<Resource> held) {
        return new ConnectionExplainer(
                        inventory(), Policies.evaluate(inventory()), Map.of(Scope.HOST, new Observed(held, List.of())))
                .on(ConnectionQuery.parse(from, to, null));
    }

    public List<String> onHost(Class<? extends Resource> type) {
        return desired().in(Scope.HOST, type).stream().map(Object::toString).toList();
    }

    public <R extends Resource> List<R> in(String container, Class<R> type) {
        return desired().in(containers.get(container).build().sandbox(), type);
    }

    public List<String> routes(String container) {
        return in(container, Route.class).stream().map(Route::toString).toList();
    }

    public List<String> hosts(String container) {
        return in(container, HostsBlock.class).stream()
                .flatMap(block -> block.entries().stream())
                .map(Object::toString)
                .toList();
    }

    public Map<String, String> variables(String container) {
        return in(container, EnvFile.class).get(0).variables();
    }

    /** Returns "ADDRESS CONTAINER" for each floating IP that is forwarded, sorted as text. */
    public List<String> floatingIpHolders() {
        return desired().in(Scope.HOST).stream()
                .flatMap(item -> item.resource() instanceof AddressForward forward
                        ? Stream.of(forward.from() + " " + item.provenance().container())
                        : Stream.empty())
                .sorted()
                .toList();
    }

    public List<String> problems() {
        return desired().problems().stream()
                .map(problem -> problem.severity() + " " + problem)
                .toList();
    }
}
