package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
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

/** An inventory that a test builds in a few lines, and what the policies make of it. */
final class TestHost {
    private final Map<String, Network> networks = new LinkedHashMap<>();
    private final Map<String, Draft> containers = new LinkedHashMap<>();
    private final List<Binding> listeners = new ArrayList<>();
    private final List<Chain> chains = new ArrayList<>();
    private final List<DockerRule> dockerRules = new ArrayList<>(
            Stream.of(Family.values()).flatMap(DockerRule::usualIn).toList());
    final List<Device> devices = new ArrayList<>(List.of(new Device("eth0", "", null, 1450, true, null, null, null)));
    final List<Route> routes =
            new ArrayList<>(List.of(Route.via(Cidr.everything(Family.IPV4), IpAddress.parse("192.0.2.2"), "eth0")));
    final List<DockerBridge> dockerBridges = new ArrayList<>();
    final List<Family> unforwarded = new ArrayList<>();
    DriverState registry = DriverState.EMPTY;
    ClusterState cluster = ClusterState.NONE;
    String address = "192.0.2.1";

    private PolicyFile policy = PolicyFile.EMPTY;
    private List<LiveChange> liveChanges = List.of();
    private List<Lease> leases = List.of();
    private final Function<Inventory, Desired> policies = Policies.cached();
    private int started;

    TestHost() {
        network("bridge", "");
    }

    /** The n-th network is 172.(17 + n).0.0/16. Traits: ipv6, internal, no-icc, macvlan. */
    TestHost network(String name, String traits) {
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
    Draft run(String name, String... labels) {
        Draft draft = new Draft(name, ++started, networks, labels);
        containers.put(name, draft);
        return draft;
    }

    void stop(String name) {
        containers.get(name).stop();
    }

    void remove(String name) {
        containers.remove(name);
    }

    void rename(String name, String newName) {
        containers.get(name).rename(newName);
        containers.put(newName, containers.remove(name));
    }

    void listen(String address, String ports) {
        listeners.add(new Binding(IpAddress.parse(address), Ports.parse(ports)));
    }

    void hasChain(Family family, Chain.Name name) {
        chains.add(new Chain(family, name));
    }

    void lose(DockerRule.Part part) {
        dockerRules.removeIf(rule -> rule.part() == part);
    }

    void policy(String yaml) {
        policy(yaml, "");
    }

    void policy(String yaml, String template) {
        policy = PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\n" + yaml, Map.of("a.tmpl", template)));
    }

    /** Returns the objections. */
    List<String> command(LiveCommand.Verb verb, String container, String... arguments) {
        desired();
        LiveCommand.Outcome outcome =
                new LiveCommand(verb, container, List.of(arguments)).applyTo(inventory(), policies);
        if (outcome.objections().isEmpty()) {
            liveChanges = outcome.liveChanges();
        }
        return outcome.objections().stream().map(Problem::toString).toList();
    }

    Inventory inventory() {
        DockerState engine = new DockerState(
                "28.5.2", containers.values().stream().map(Draft::build).toList(), List.copyOf(networks.values()));
        return new Inventory(
                engine,
                new HostFacts(
                        List.of(new Address("eth0", IpAddress.parse(address), 24)),
                        listeners,
                        chains,
                        dockerRules,
                        containers.values().stream().flatMap(Draft::ports).toList(),
                        devices,
                        routes,
                        dockerBridges,
                        unforwarded,
                        List.of(),
                        List.of()),
                policy,
                liveChanges,
                leases,
                registry,
                cluster);
    }

    /** Like a pass, it hands its leases on to the next, and what it remembers must make no difference. */
    Desired desired() {
        Desired desired = policies.apply(inventory());
        assertThat(desired).isEqualTo(Policies.evaluate(inventory()));
        leases = desired.leases();
        return desired;
    }

    List<Resource> wantedOnHost() {
        return desired().in(Scope.HOST, Resource.class);
    }

    TraceResult ask(String from, String to, List<Resource> held) {
        return new ConnectionExplainer(inventory(), Map.of(Scope.HOST, new Observed(held, List.of())))
                .on(ConnectionQuery.parse(from, to, null));
    }

    List<String> onHost(Class<? extends Resource> type) {
        return desired().in(Scope.HOST, type).stream().map(Object::toString).toList();
    }

    <R extends Resource> List<R> in(String container, Class<R> type) {
        return desired().in(containers.get(container).build().sandbox(), type);
    }

    List<String> routes(String container) {
        return in(container, Route.class).stream().map(Route::toString).toList();
    }

    List<String> hosts(String container) {
        return in(container, HostsBlock.class).stream()
                .flatMap(block -> block.entries().stream())
                .map(Object::toString)
                .toList();
    }

    Map<String, String> variables(String container) {
        return in(container, EnvFile.class).get(0).variables();
    }

    List<String> problems() {
        return desired().problems().stream()
                .map(problem -> problem.severity() + " " + problem)
                .toList();
    }
}
