package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import reactor.core.publisher.Mono;

/**
 * The files in which dockerd keeps a container. They can be read while dockerd holds the container's lock or serves no
 * API, but they have no process and no addresses until the start is over.
 */
public final class ContainerFiles {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Path directory;

    /** The files in the form of an inspect reply. */
    private final ObjectNode reply;

    private ContainerFiles(Path directory, ObjectNode reply) {
        this.directory = directory;
        this.reply = reply;
    }

    /** Throws {@link DockerException} if the files cannot be read. */
    public static ContainerFiles in(Path directory) {
        ObjectNode config = read(directory.resolve("config.v2.json"));
        config.set("Id", config.path("ID"));
        config.set("HostConfig", read(directory.resolve("hostconfig.json")));
        ArrayNode mounts = config.putArray("Mounts");
        config.path("MountPoints")
                .fieldNames()
                .forEachRemaining(path -> mounts.addObject().put("Destination", path));
        // dockerd stores these paths only after the first start.
        config.put("HostsPath", directory.resolve("hosts").toString());
        config.put("ResolvConfPath", directory.resolve("resolv.conf").toString());
        return new ContainerFiles(directory, config);
    }

    private static ObjectNode read(Path file) {
        try {
            if (JSON.readTree(Files.readAllBytes(file)) instanceof ObjectNode document) {
                return document;
            }
            throw new IOException("it is not a JSON object");
        } catch (IOException failure) {
            // A parser's message quotes the file, which holds the container's environment.
            throw new DockerException(
                    "cannot read " + file + " (" + failure.getClass().getSimpleName() + ")",
                    "if netmoor runs in a container, mount Docker's containers directory at the same path",
                    null);
        }
    }

    /** Returns the files of all containers of this dockerd, without those that are being created or removed. */
    public List<ContainerFiles> ofAllContainers() {
        List<ContainerFiles> all = new ArrayList<>();
        try (DirectoryStream<Path> directories = Files.newDirectoryStream(directory.resolveSibling("."))) {
            for (Path other : directories) {
                try {
                    all.add(in(other.normalize()));
                } catch (DockerException incomplete) {
                    // Such a container does not run.
                }
            }
        } catch (IOException failure) {
            throw new DockerException(
                    "cannot list the directories beside " + directory, "run netmoor as root", failure);
        }
        return all;
    }

    /** Returns the process that dockerd recorded after the container's last start, or 0. */
    public int pid() {
        return reply.at("/State/Pid").asInt();
    }

    /** Returns the container as stopped, with all labels taken for its own. */
    public Container unverified() {
        return stopped(Map.of());
    }

    String id() {
        return reply.path("Id").asText();
    }

    boolean hasOwnNetwork() {
        return ContainerReader.networkModeOf(reply.at("/HostConfig/NetworkMode").asText(""))
                == Container.NetworkMode.OWN;
    }

    boolean usesPlainRunc() {
        return Set.of("runc", "io.containerd.runc.v2")
                .contains(reply.at("/HostConfig/Runtime").asText(""));
    }

    boolean hasOwnPidNamespace() {
        return reply.at("/HostConfig/PidMode").asText("").isEmpty();
    }

    public Set<String> networkNames() {
        return reply.at("/Config/NetworkDisabled").asBoolean()
                ? Set.of()
                : JsonFields.strings(reply.at("/NetworkSettings/Networks")).keySet();
    }

    /** Tells the image's labels apart, from what is known or else through the API. */
    public Mono<Map<String, String>> inheritedLabels(DockerState known, DockerSource docker) {
        Map<String, String> labels = ContainerReader.labelsOf(reply);
        Mono<EngineApi> api = labels.isEmpty() || earlierIn(known).isPresent() ? Mono.empty() : docker.api();
        return api.flatMap(engine -> engine.image(reply.path("Image").asText()))
                .map(image -> ContainerReader.inherited(labels, ContainerReader.labelsOf(image)))
                .defaultIfEmpty(inheritedLabels(known));
    }

    /** Without the API, all labels of a container that netmoor has never seen may be the image's. */
    public Map<String, String> inheritedLabels(DockerState known) {
        return earlierIn(known)
                .map(Container::imageLabels)
                .orElseGet(() -> ContainerReader.possiblyInherited(ContainerReader.labelsOf(reply)));
    }

    private Optional<Container> earlierIn(DockerState known) {
        return known.containers().stream()
                .filter(container -> container.id().equals(id()))
                .findFirst();
    }

    /** Finds the container's networks among those known or else through the API, or fails with a {@link DockerException}. */
    public Mono<List<Network>> networks(DockerState known, DockerSource docker) {
        return Mono.justOrEmpty(networksAmong(known.networks()))
                .switchIfEmpty(docker.api()
                        .flatMap(EngineApi::networks)
                        .flatMap(list -> Mono.justOrEmpty(networksAmong(
                                JsonFields.items(list).map(NetworkReader::read).toList()))))
                .switchIfEmpty(Mono.error(() -> new DockerException(
                        "netmoor does not know all of the container's networks (" + String.join(", ", networkNames())
                                + "), and Docker does not list them yet",
                        "start the container again once dockerd is up",
                        null)));
    }

    public Optional<List<Network>> networksAmong(List<Network> candidates) {
        List<Network> found = networkNames().stream()
                .flatMap(name -> candidates.stream()
                        .filter(network -> isCalled(network, name))
                        .limit(1))
                .toList();
        return Optional.of(found).filter(all -> all.size() == networkNames().size());
    }

    /** Until the first start, the files have the name or ID that the user typed. */
    private static boolean isCalled(Network network, String name) {
        return network.name().equals(name)
                || (name.equals("default") && network.name().equals(Network.DEFAULT))
                || (name.matches("[0-9a-f]{4,}") && network.id().startsWith(name));
    }

    public Container stopped(Map<String, String> inherited) {
        ObjectNode copy = reply.deepCopy();
        copy.putObject("State").put("StartedAt", Instant.now().toString());
        return ContainerReader.read(copy, inherited);
    }

    /** Returns the container as Docker will report it once this process runs with these endpoints. */
    public Container running(int pid, Map<Network, Endpoint> endpoints, Map<String, String> inherited) {
        ObjectNode copy = reply.deepCopy();
        ObjectNode state = copy.putObject("State")
                .put("Running", true)
                .put("Pid", pid)
                .put("StartedAt", Instant.now().toString());
        JsonNode healthCheck = copy.at("/Config/Healthcheck/Test/0");
        if (!healthCheck.isMissingNode() && !healthCheck.asText().equals("NONE")) {
            state.putObject("Health").put("Status", "starting");
        }
        ObjectNode settings = copy.putObject("NetworkSettings");
        ObjectNode joined = settings.putObject("Networks");
        for (String name : networkNames()) {
            endpoints.forEach((network, endpoint) -> {
                if (isCalled(network, name)) {
                    joined.set(
                            network.name(),
                            entryOf(
                                    endpoint,
                                    reply.at("/NetworkSettings/Networks").path(name)));
                }
            });
        }
        if (!copy.at("/HostConfig/PortBindings").isEmpty()
                || copy.at("/HostConfig/PublishAllPorts").asBoolean()) {
            DockerProxies.addPorts(
                    endpoints.values().stream()
                            .flatMap(endpoint -> endpoint.addresses().stream())
                            .toList(),
                    settings.putObject("Ports"));
        }
        return ContainerReader.read(copy, inherited);
    }

    private static ObjectNode entryOf(Endpoint endpoint, JsonNode configured) {
        ObjectNode entry = configured instanceof ObjectNode stated ? stated.deepCopy() : JSON.createObjectNode();
        return entry.put("NetworkID", endpoint.networkId())
                .put("EndpointID", endpoint.id())
                .put("MacAddress", Objects.toString(endpoint.mac(), ""))
                .put(
                        "IPAddress",
                        endpoint.address(Family.IPV4).map(IpAddress::toString).orElse(""))
                .put(
                        "GlobalIPv6Address",
                        endpoint.address(Family.IPV6).map(IpAddress::toString).orElse(""));
    }
}
