package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Sandbox;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the reply to a container inspect, in API versions 1.41 to 1.52. */
final class ContainerReader {
    private static final String COMPOSE_PREFIX = "com.docker.compose.";
    static final String IFNAME = "com.docker.network.endpoint.ifname";

    private static final String SHARED_MODE = "container:";

    /** This is Docker's own order, which decides which endpoint has the default route. */
    private static final Comparator<Map.Entry<String, JsonNode>> GATEWAY_FIRST = Comparator.comparingInt(
                    (Map.Entry<String, JsonNode> endpoint) ->
                            -endpoint.getValue().path("GwPriority").asInt())
            .thenComparing(endpoint -> -addressesOf(endpoint.getValue()).size())
            .thenComparing(Map.Entry::getKey);

    private ContainerReader() {}

    static Map<String, String> labelsOf(JsonNode containerOrImage) {
        return JsonFields.strings(containerOrImage.at("/Config/Labels"));
    }

    /**
     * Docker merges an image's labels into the container's without marking them, so equal labels count as the image's.
     */
    static Map<String, String> inherited(Map<String, String> labels, Map<String, String> ofImage) {
        // Compose writes the same project and service labels on the images that it builds.
        boolean composeMadeIt = isFromCompose(labels) && !isFromCompose(ofImage);
        return Maps.filterEntries(
                labels,
                label -> label.getValue().equals(ofImage.get(label.getKey()))
                        && !(composeMadeIt && label.getKey().startsWith(COMPOSE_PREFIX)));
    }

    /** Returns the labels that may come from an image that has been deleted: all except Compose's own. */
    static Map<String, String> possiblyInherited(Map<String, String> labels) {
        return Maps.filterKeys(labels, label -> !(isFromCompose(labels) && label.startsWith(COMPOSE_PREFIX)));
    }

    /** A container from "compose run" has no number label. */
    private static boolean isFromCompose(Map<String, String> labels) {
        return labels.containsKey(Container.NUMBER_LABEL) || labels.containsKey(Container.ONE_OFF_LABEL);
    }

    static Container read(JsonNode reply, Map<String, String> inherited) {
        String mode = reply.at("/HostConfig/NetworkMode").asText("");
        Container.NetworkMode networkMode = networkModeOf(mode);
        JsonNode state = reply.path("State");
        boolean running = state.path("Running").asBoolean()
                && !state.path("Restarting").asBoolean()
                && state.path("Pid").asInt() > 0;
        Container container = new Container(
                reply.path("Id").asText(),
                reply.path("Name").asText().replaceFirst("^/", ""),
                reply.at("/Config/Image").asText(""),
                sandboxOf(reply, networkMode),
                JsonFields.text(state.path("StartedAt"))
                        .flatMap(text -> JsonFields.parsed(text, Instant::parse))
                        .orElse(Instant.EPOCH),
                networkMode,
                networkMode == Container.NetworkMode.SHARED ? mode.substring(SHARED_MODE.length()) : null,
                Maps.filterKeys(labelsOf(reply), label -> !inherited.containsKey(label)),
                inherited,
                environmentOf(reply),
                JsonFields.strings(reply.at("/Config/ExposedPorts")).keySet().stream()
                        .flatMap(port -> JsonFields.parsed(port, Ports::parse).stream())
                        .toList(),
                endpointsOf(reply),
                dockerPortsOf(reply),
                linksOf(reply),
                healthOf(state),
                requestedPortsOf(reply),
                JsonFields.text(reply.at("/Config/Hostname")).orElse(null),
                restartNetworksOf(reply));
        return running ? container : container.stopped();
    }

    /** With "on-failure", dockerd also starts a container that it had to kill at its last stop. */
    private static List<String> restartNetworksOf(JsonNode reply) {
        return Set.of("", "no")
                        .contains(reply.at("/HostConfig/RestartPolicy/Name").asText(""))
                ? List.of()
                : reply.at("/NetworkSettings/Networks")
                        .propertyStream()
                        .map(Map.Entry::getKey)
                        .sorted()
                        .toList();
    }

    private static Health healthOf(JsonNode state) {
        if (state.path("Paused").asBoolean()) {
            return Health.PAUSED;
        }
        return switch (state.at("/Health/Status").asText("")) {
            case "starting" -> Health.STARTING;
            case "unhealthy" -> Health.UNHEALTHY;
            default -> Health.HEALTHY;
        };
    }

    static Container.NetworkMode networkModeOf(String mode) {
        if (mode.equals("host")) {
            return Container.NetworkMode.HOST;
        }
        return mode.startsWith(SHARED_MODE) ? Container.NetworkMode.SHARED : Container.NetworkMode.OWN;
    }

    private static Sandbox sandboxOf(JsonNode reply, Container.NetworkMode mode) {
        Set<String> mounted = JsonFields.items(reply.path("Mounts"))
                .map(mount -> mount.path("Destination").asText().replaceFirst("/+$", ""))
                .collect(Collectors.toSet());
        boolean ownHosts = mode != Container.NetworkMode.SHARED && !mounted.contains("/etc/hosts");
        return new Sandbox(
                reply.path("Id").asText(),
                reply.at("/State/Pid").asInt(),
                JsonFields.text(reply.path("HostsPath"))
                        .filter(path -> ownHosts)
                        .orElse(null),
                JsonFields.text(reply.path("ResolvConfPath"))
                        .filter(path -> mode == Container.NetworkMode.OWN && !mounted.contains("/etc/resolv.conf"))
                        .orElse(null),
                mode == Container.NetworkMode.OWN,
                !mounted.contains("/dev") && !mounted.contains("/dev/netmoor"),
                JsonFields.items(reply.at("/HostConfig/Dns"))
                        .flatMap(server -> IpAddress.tryParse(server.asText().replaceFirst("%.*", "")).stream())
                        .toList());
    }

    private static Map<String, String> environmentOf(JsonNode reply) {
        Map<String, String> variables = new HashMap<>();
        JsonFields.items(reply.at("/Config/Env"))
                .map(variable -> variable.asText().split("=", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> variables.put(parts[0], parts[1]));
        return variables;
    }

    private static List<Endpoint> endpointsOf(JsonNode reply) {
        return reply.at("/NetworkSettings/Networks")
                .propertyStream()
                .sorted(GATEWAY_FIRST)
                .map(Map.Entry::getValue)
                .map(endpoint -> new Endpoint(
                        endpoint.path("NetworkID").asText(""),
                        JsonFields.parsed(endpoint.path("MacAddress").asText(""), Mac::parse)
                                .orElse(null),
                        addressesOf(endpoint),
                        aliasesOf(endpoint, reply),
                        endpoint.path("EndpointID").asText(""),
                        JsonFields.text(endpoint.path("DriverOpts").path(IFNAME))
                                .orElse(null),
                        Endpoint.Stage.PRESENT))
                .filter(endpoint -> !endpoint.addresses().isEmpty())
                .toList();
    }

    /** Since API 1.45 the short ID and the host name are only among the DNS names. */
    private static List<String> aliasesOf(JsonNode endpoint, JsonNode reply) {
        String name = lastSegment(reply.path("Name").asText());
        return Stream.concat(
                        JsonFields.items(endpoint.path("Aliases")).map(JsonNode::asText),
                        JsonFields.items(endpoint.path("DNSNames"))
                                .map(JsonNode::asText)
                                .filter(alias -> !alias.equals(name)))
                .distinct()
                .toList();
    }

    private static List<IpAddress> addressesOf(JsonNode endpoint) {
        return Stream.of("IPAddress", "GlobalIPv6Address")
                .flatMap(field -> JsonFields.address(endpoint.path(field)).stream())
                .toList();
    }

    private static List<Container.DockerPort> dockerPortsOf(JsonNode reply) {
        List<Container.DockerPort> published = new ArrayList<>();
        for (Map.Entry<String, JsonNode> port :
                reply.at("/NetworkSettings/Ports").properties()) {
            JsonFields.parsed(port.getKey(), Ports::parse)
                    .ifPresent(inside -> port.getValue().forEach(binding -> {
                        IpAddress address =
                                JsonFields.address(binding.path("HostIp")).orElse(IpAddress.any(Family.IPV4));
                        JsonFields.parsed(binding.path("HostPort").asText(""), PortRange::parse)
                                .map(outside -> new Binding(address, new Ports(inside.protocol(), outside)))
                                .ifPresent(bound -> published.add(new Container.DockerPort(
                                        bound, inside.range().first())));
                    }));
        }
        return published;
    }

    private static List<String> requestedPortsOf(JsonNode reply) {
        JsonNode bindings = reply.at("/HostConfig/PortBindings");
        Stream<String> stated = bindings.propertyStream()
                .flatMap(port -> JsonFields.items(port.getValue())
                        .map(binding -> itemOf(
                                binding.path("HostIp"), binding.path("HostPort").asText(""), port.getKey())));
        Stream<String> exposed = JsonFields.strings(reply.at("/Config/ExposedPorts")).keySet().stream()
                .filter(port -> reply.at("/HostConfig/PublishAllPorts").asBoolean()
                        && bindings.path(port).isEmpty());
        return Stream.concat(stated, exposed).sorted().toList();
    }

    /** Formats a port binding as an item of {@code publish}. */
    static String itemOf(JsonNode hostAddress, String hostPorts, String port) {
        return JsonFields.address(hostAddress)
                        .map(address -> address.bracketed() + ":")
                        .orElse("") + hostPorts + ":" + port;
    }

    /** Docker writes a link as "/db:/web/alias" on the default bridge, and as "db:alias" or "db" on other networks. */
    private static Map<String, String> linksOf(JsonNode reply) {
        Map<String, String> links = new HashMap<>();
        Stream.concat(
                        JsonFields.items(reply.at("/HostConfig/Links")),
                        JsonFields.items(reply.at("/NetworkSettings/Networks"))
                                .flatMap(endpoint -> JsonFields.items(endpoint.path("Links"))))
                .map(link -> link.asText().split(":", 2))
                .forEach(parts -> links.put(lastSegment(parts[parts.length - 1]), lastSegment(parts[0])));
        links.remove("");
        return links;
    }

    private static String lastSegment(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
