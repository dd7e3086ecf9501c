package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A generated host configuration, running on a test host under Docker Compose. */
final class Deployment implements AutoCloseable {
    private static final String UPLINK = "uplink";
    private static final String JOB = "-job";

    private final Host host;
    private final Path composeFile;
    private GeneratedHost setup;
    private JsonNode status;
    private boolean daemonIsDead;

    Deployment(Host host, GeneratedHost setup) {
        this.host = host;
        this.setup = setup;
        this.composeFile = host.newDirectory().resolve("compose.yaml");
    }

    void start() throws IOException {
        applyPolicy();
        Files.writeString(composeFile, setup.composeFile());
        compose("up --detach");
        for (var service : setup.services()) {
            if (service.hasJob()) {
                startJob(service);
            }
        }
        settle();
    }

    void undergo(Change change) throws IOException {
        var service = change.service();
        switch (change.kind()) {
            case NEW_SETTINGS -> {
                setup = setup.with(service);
                if (service.inPolicy()) {
                    applyPolicy();
                } else {
                    recreate(service);
                }
            }
            case RE_CREATION -> recreate(service);
            case RESTART -> withSidecars(service).forEach(name -> host.docker("restart", name));
            case STOP -> withSidecars(service).forEach(name -> host.docker("stop", name));
            case KILLED_DAEMON -> {
                // The daemon must first notice that the previous round's servers have exited.
                settle();
                host.netmoor().kill();
                daemonIsDead = true;
                return;
            }
        }
        settle();
    }

    GeneratedHost setup() {
        return setup;
    }

    /** Returns the last status that the daemon reported. */
    JsonNode status() {
        return status;
    }

    /** Returns the namespaces that send and receive probes. The host is the first. */
    List<ProbedNamespace> namespaces() throws IOException {
        var found = new ArrayList<ProbedNamespace>();
        found.add(new ProbedNamespace(ProbedNamespace.HOST, "/proc/1/ns/net", List.of(), List.of(), ""));
        found.add(new ProbedNamespace(ProbedNamespace.OUTSIDE, "/run/lab/client", List.of(), List.of(), ""));
        var running = running();
        for (var container : running) {
            var name = nameOf(container);
            var service = setup.service(name.replace(JOB, "")).orElseThrow();
            if (service.sharesNamespace()) {
                continue;
            }
            var services = new ArrayList<>(List.of(service));
            running.stream()
                    .flatMap(other -> setup.service(nameOf(other)).stream())
                    .filter(other -> other.sharesNamespace() && other.owner().equals(name))
                    .forEach(services::add);
            var process = "/proc/" + container.at("/State/Pid").asLong();
            var hostsFile = Files.readString(host.file(process + "/root/etc/hosts"));
            found.add(new ProbedNamespace(name, process + "/ns/net", services, List.of(), hostsFile));
            if (name.equals(GeneratedService.GATEWAY)) {
                host.exec("make-gateway", container.at("/State/Pid").asLong());
                found.add(new ProbedNamespace(ProbedNamespace.SITE, "/run/netns/site", List.of(), List.of(), ""));
            }
        }
        return withAddresses(found);
    }

    @Override
    public void close() {
        if (daemonIsDead) {
            host.netmoor().start();
        }
        host.sh("docker ps --all --quiet | xargs -r docker rm --force; docker network prune --force");
        // The next seed reuses the same addresses and ports.
        host.sh("conntrack --flush; ip neighbor flush all; on-client ip neighbor flush all");
    }

    private List<ProbedNamespace> withAddresses(List<ProbedNamespace> namespaces) {
        var command = Stream.concat(
                Stream.of("probe-all", "survey"), namespaces.stream().map(ProbedNamespace::namespace));
        var output = host.attempt(command.toArray());
        output.orFail();
        var surveys = output.json();
        var complete = new ArrayList<ProbedNamespace>();
        for (var namespace : namespaces) {
            var addresses = new ArrayList<ProbedNamespace.Address>();
            for (var device : surveys.get(complete.size())) {
                if (device.path("operstate").asText().equals("UP") && !device.has("master")) {
                    var link = linkOf(device, namespace, surveys.get(0));
                    device.path("addr_info")
                            .forEach(address -> addresses.add(new ProbedNamespace.Address(
                                    Ip.of(address.path("local").asText()),
                                    address.path("prefixlen").asInt(),
                                    device.path("ifname").asText(),
                                    link)));
                }
            }
            complete.add(new ProbedNamespace(
                    namespace.name(), namespace.namespace(), namespace.services(), addresses, namespace.hostsFile()));
        }
        return complete;
    }

    private static String linkOf(JsonNode device, ProbedNamespace namespace, JsonNode hostsDevices) {
        var name = device.path("ifname").asText();
        if (name.equals("tun0")) {
            return name;
        }
        if (!namespace.isContainer()) {
            return device.findValuesAsText("local").stream().anyMatch(address -> address.startsWith("192.0.2."))
                    ? UPLINK
                    : name;
        }
        var hostEnd = hostsDevices
                .valueStream()
                .filter(each -> each.path("ifindex").equals(device.path("link_index")))
                .findFirst()
                .orElseThrow();
        return hostEnd.path(hostEnd.has("master") ? "master" : "ifname").asText();
    }

    private List<JsonNode> running() {
        var output = host.attempt("sh", "-ec", "docker ps --quiet | xargs -r docker inspect");
        return output.orFail().isEmpty()
                ? List.of()
                : output.json()
                        .valueStream()
                        .sorted(Comparator.comparing(Deployment::nameOf))
                        .toList();
    }

    private static String nameOf(JsonNode container) {
        return container.path("Name").asText().substring(1);
    }

    /** Docker leaves a container without a network when the owner of its namespace ends. */
    private List<String> withSidecars(GeneratedService service) {
        return setup.services().stream()
                .filter(other ->
                        other.name().equals(service.name()) || other.owner().equals(service.name()))
                .map(GeneratedService::name)
                .toList();
    }

    private void recreate(GeneratedService service) throws IOException {
        Files.writeString(composeFile, setup.composeFile());
        if (service.hasJob()) {
            host.docker("rm", "--force", service.name() + JOB);
            startJob(service);
        }
        compose("up --detach --force-recreate --no-deps " + String.join(" ", withSidecars(service)));
    }

    private void startJob(GeneratedService service) {
        compose("run --detach --no-deps --name %1$s%2$s %1$s".formatted(service.name(), JOB));
    }

    /** The daemon does not log a policy that equals the previous one, so each policy gets a unique value. */
    private void applyPolicy() {
        host.netmoor().applyPolicy(setup.policyFile() + "x-written: " + System.nanoTime() + "\n");
    }

    private void settle() {
        status = host.netmoor().awaitSettled();
    }

    private void compose(String arguments) {
        host.sh("\"$LAB_CACHE\"/docker-28/usr/libexec/docker/cli-plugins/docker-compose --file " + composeFile + " "
                + arguments);
    }
}
