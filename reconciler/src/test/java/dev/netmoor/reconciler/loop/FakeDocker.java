package dev.netmoor.reconciler.loop;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Runs containers in the fake kernel, and tracks what a Docker source would know about them so far. */
final class FakeDocker {
    private static final Network BRIDGE = new Network(
            "n1",
            "bridge",
            "bridge",
            "docker0",
            false,
            false,
            List.of(Family.IPV4),
            List.of(new Network.Subnet(Cidr.parse("172.17.0.0/16"), IpAddress.parse("172.17.0.1"))),
            null);

    private final FakeKernel kernel;
    private final Map<String, Container> truth = new TreeMap<>();
    private final Map<String, Container> learned = new TreeMap<>();
    private final List<String> events = new ArrayList<>();
    private int runs;

    FakeDocker(FakeKernel kernel) {
        this.kernel = kernel;
    }

    /** Replaces any container of that name. Like Docker, it assigns the lowest free address. */
    Sandbox run(String name, Map<String, String> labels) {
        remove(name);
        String id = "id" + ++runs;
        Sandbox sandbox = new Sandbox(id, 100 + runs % 7, "/hosts/" + id, "/resolv/" + id, true, true);
        IpAddress address = IntStream.range(2, 200)
                .mapToObj(last -> IpAddress.parse("172.17.0." + last))
                .filter(Predicate.not(engine().byAddress()::containsKey))
                .findFirst()
                .orElseThrow();
        kernel.begin(sandbox);
        truth.put(
                id,
                new Container(
                        id,
                        name,
                        "busybox",
                        sandbox,
                        Instant.ofEpochSecond(runs),
                        Container.NetworkMode.OWN,
                        null,
                        labels,
                        Map.of(),
                        Map.of("SHARED", "shared-" + runs, "PASSWORD", "secret"),
                        List.of(Ports.parse("80/tcp")),
                        List.of(Endpoint.of(BRIDGE.id(), new Mac(0x020000000000L + runs), List.of(address))),
                        List.of(),
                        Map.of(),
                        Health.HEALTHY,
                        List.of()));
        events.add(id);
        return sandbox;
    }

    void stop(String name) {
        named(name).filter(Container::isRunning).ifPresent(container -> {
            truth.put(container.id(), container.stopped());
            events.add(container.id());
            kernel.end(container.sandbox());
        });
    }

    void remove(String name) {
        stop(name);
        named(name).ifPresent(container -> {
            truth.remove(container.id());
            events.add(container.id());
        });
    }

    /** Returns the undelivered events as container IDs. The caller may drop, duplicate and reorder them. */
    List<String> events() {
        return events;
    }

    DockerUpdate inspect(String id) {
        learned.compute(id, (same, old) -> truth.get(id));
        return new DockerUpdate(engineOf(learned), List.of());
    }

    DockerUpdate list() {
        learned.clear();
        learned.putAll(truth);
        return new DockerUpdate(engine(), List.of());
    }

    static DockerUpdate away() {
        return new DockerUpdate(
                null, List.of(Provenance.DOCKER.error(ProblemCode.DOCKER_UNAVAILABLE, "it is away", "start it")));
    }

    DockerState engine() {
        return engineOf(truth);
    }

    private Optional<Container> named(String name) {
        return truth.values().stream()
                .filter(container -> container.name().equals(name))
                .findFirst();
    }

    private static DockerState engineOf(Map<String, Container> containers) {
        return new DockerState("28.5.2", List.copyOf(containers.values()), List.of(BRIDGE));
    }
}
