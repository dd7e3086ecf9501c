package dev.netmoor.policies;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Sandbox;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A container of a {@link TestHost}, as far as a test has described it. */
public final class TestContainer {
    private final Map<String, Network> networks;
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
    private String hostname;
    private boolean running = true;
    private boolean vethsAreKnown = true;
    private Health health = Health.HEALTHY;
    private List<String> aliases = List.of();

    public TestContainer(String name, int number, Map<String, Network> networks, String... labels) {
        this.networks = networks;
        this.name = name;
        this.number = number;
        this.address = number + 1;
        this.labels = pairs(labels);
    }

    public TestContainer on(String... names) {
        on = List.of(names);
        return this;
    }

    public TestContainer at(int lastOctet) {
        address = lastOctet;
        return this;
    }

    public TestContainer being(Health state) {
        health = state;
        return this;
    }

    public TestContainer alias(String... names) {
        aliases = List.of(names);
        return this;
    }

    public TestContainer hostname(String text) {
        hostname = text;
        return this;
    }

    public TestContainer onHostNetwork() {
        mode = Container.NetworkMode.HOST;
        return on();
    }

    public TestContainer sharing(String container) {
        mode = Container.NetworkMode.SHARED;
        owner = container;
        return on();
    }

    public TestContainer exposing(String... ports) {
        exposed = Arrays.stream(ports).map(Ports::parse).toList();
        return this;
    }

    public TestContainer env(String... variables) {
        environment = pairs(variables);
        return this;
    }

    public TestContainer imageLabels(String... pairs) {
        imageLabels = pairs(pairs);
        return this;
    }

    public TestContainer dockerLink(String container, String alias) {
        dockerLinks = Map.of(alias, container);
        return this;
    }

    public TestContainer dockerPort(String hostPort, int containerPort) {
        dockerPorts.add(new Container.DockerPort(
                new Binding(IpAddress.any(Family.IPV4), Ports.parse(hostPort)), containerPort));
        return this;
    }

    public TestContainer service(String project, String service, int replica) {
        labels.putAll(Map.of(
                Container.PROJECT_LABEL,
                project,
                Container.SERVICE_LABEL,
                service,
                Container.NUMBER_LABEL,
                "" + replica));
        return this;
    }

    public TestContainer withUnknownVeths() {
        vethsAreKnown = false;
        return this;
    }

    public void stop() {
        running = false;
    }

    public void rename(String newName) {
        name = newName;
    }

    public Stream<BridgePort> ports() {
        return on.stream()
                .map(network -> networks.get(network).bridge())
                .filter(bridge -> running && bridge != null)
                .map(bridge -> new BridgePort(
                        name + bridge.substring(2), bridge, vethsAreKnown ? "id" + number : BridgePort.NOBODY));
    }

    public Container build() {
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
                List.of(),
                hostname,
                List.of());
        return running ? container : container.stopped();
    }

    private static Map<String, String> pairs(String... pairs) {
        return Arrays.stream(pairs)
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }
}
