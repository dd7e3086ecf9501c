package dev.netmoor.policies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.Problem;
import dev.netmoor.model.cluster.Cluster;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.DockerRule;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Health;
import dev.netmoor.model.inventory.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Registry;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Chain;
import dev.netmoor.model.resource.Device;
import dev.netmoor.model.resource.EnvFile;
import dev.netmoor.model.resource.HostsBlock;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.PolicyParser;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An inventory that a test builds in a few lines, and what the policies make of it. */
final class TestHost {
    private final Map<String, Network> networks = new LinkedHashMap<>();
    private final Map<String, Draft> containers = new LinkedHashMap<>();
    private final List<Binding> listeners = new ArrayList<>();
    private final List<Chain> chains = new ArrayList<>();
    private final List<DockerRule> dockerRules = new ArrayList<>(Stream.of(Family.values())
            .flatMap(family -> Stream.of(DockerRule.Part.values()).map(part -> new DockerRule(family, part)))
            .toList());
    final List<Device> devices = new ArrayList<>(List.of(new Device("eth0", "", null, 1450, true, null, null, null)));
    final List<Route> routes =
            new ArrayList<>(List.of(Route.via(Cidr.everything(Family.IPV4), IpAddress.parse("192.0.2.2"), "eth0")));
    Registry registry = Registry.EMPTY;
    Cluster cluster = Cluster.NONE;
    String address = "192.0.2.1";

    private Policy policy = Policy.EMPTY;
    private List<LiveChange> liveChanges = List.of();
    private List<Lease> leases = List.of();
    private final Function<Inventory, Desired> policies = Policies.remembering();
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
        Draft draft = new Draft(name, ++started, pairs(labels));
        containers.put(name, draft);
        return draft;
    }

    void stop(String name) {
        containers.get(name).running = false;
    }

    void remove(String name) {
        containers.remove(name);
    }

    void rename(String name, String newName) {
        containers.get(name).name = newName;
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
        Engine engine = new Engine(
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
                        routes),
                policy,
                liveChanges,
                leases,
                registry,
                cluster);
    }

    /** Like a pass, it hands its leases on to the next, and what it remembers must make no difference. */
    Desired desired() {
        Desired desired = policies.apply(inventory());
        assertThat(desired).isEqualTo(Policies.desire(inventory()));
        leases = desired.leases();
        return desired;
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

    private static Map<String, String> pairs(String... pairs) {
        return Arrays.stream(pairs)
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    final class Draft {
        private String name;
        private final int number;
        private int address;
        private final Map<String, String> labels;
        private Map<String, String> imageLabels = Map.of();
        private Map<String, String> environment = Map.of();
        private Map<String, String> dockerLinks = Map.of();
        private List<Ports> exposed = List.of();
        private List<String> on = List.of("bridge");
        private final List<Container.DockerPort> dockerPorts = new ArrayList<>();
        private Container.NetworkMode mode = Container.NetworkMode.OWN;
        private String owner;
        private boolean running = true;
        private Health health = Health.HEALTHY;
        private List<String> aliases = List.of();

        private Draft(String name, int number, Map<String, String> labels) {
            this.name = name;
            this.number = number;
            this.address = number + 1;
            this.labels = labels;
        }

        Draft on(String... names) {
            on = List.of(names);
            return this;
        }

        Draft at(int lastOctet) {
            address = lastOctet;
            return this;
        }

        Draft being(Health state) {
            health = state;
            return this;
        }

        Draft alias(String... names) {
            aliases = List.of(names);
            return this;
        }

        Draft onHostNetwork() {
            mode = Container.NetworkMode.HOST;
            return on();
        }

        Draft sharing(String container) {
            mode = Container.NetworkMode.SHARED;
            owner = container;
            return on();
        }

        Draft exposing(String... ports) {
            exposed = Arrays.stream(ports).map(Ports::parse).toList();
            return this;
        }

        Draft env(String... variables) {
            environment = pairs(variables);
            return this;
        }

        Draft imageLabels(String... pairs) {
            imageLabels = pairs(pairs);
            return this;
        }

        Draft dockerLink(String container, String alias) {
            dockerLinks = Map.of(alias, container);
            return this;
        }

        Draft dockerPort(String hostPort, int containerPort) {
            dockerPorts.add(new Container.DockerPort(
                    new Binding(IpAddress.any(Family.IPV4), Ports.parse(hostPort)), containerPort));
            return this;
        }

        Draft service(String project, String service, int replica) {
            labels.putAll(Map.of(
                    Container.PROJECT_LABEL,
                    project,
                    Container.SERVICE_LABEL,
                    service,
                    Container.NUMBER_LABEL,
                    "" + replica));
            return this;
        }

        private Stream<BridgePort> ports() {
            return on.stream()
                    .map(network -> networks.get(network).bridge())
                    .filter(bridge -> running && bridge != null)
                    .map(bridge -> new BridgePort(name + bridge.substring(2), bridge, "id" + number));
        }

        private Container build() {
            String id = "id" + number;
            List<Endpoint> endpoints = on.stream()
                    .map(network -> new Endpoint(
                            network,
                            new Mac(0x020000000000L + number),
                            networks.get(network).subnets().stream()
                                    .map(subnet -> subnet.block().network())
                                    .map(base -> new IpAddress(base.family(), base.high(), base.low() + address))
                                    .toList(),
                            aliases,
                            id + network,
                            null,
                            Endpoint.Stage.PRESENT))
                    .toList();
            Sandbox sandbox = new Sandbox(
                    id,
                    number,
                    mode == Container.NetworkMode.SHARED ? null : "/hosts/" + id,
                    "/resolv/" + id,
                    mode == Container.NetworkMode.OWN,
                    true);
            Container container = new Container(
                    id,
                    name,
                    "example/app:1",
                    sandbox,
                    Instant.ofEpochSecond(number),
                    mode,
                    owner,
                    labels,
                    imageLabels,
                    environment,
                    exposed,
                    endpoints,
                    dockerPorts,
                    dockerLinks,
                    health,
                    List.of());
            return running ? container : container.stopped();
        }
    }
}
