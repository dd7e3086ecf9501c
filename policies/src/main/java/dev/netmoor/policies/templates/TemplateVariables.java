package dev.netmoor.policies.templates;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.PeerGrammar;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a template can see: only text, numbers, lists and maps. No text spans lines, and the environment is left out.
 *
 * @param reader the container that reads the file; null for the host
 */
record TemplateVariables(Topology topology, @Nullable ResolvedContainer reader) {
    Map<String, Object> variables() {
        Map<String, Integer> numbers = numbers();
        return Map.of(
                "containers",
                topology.allContainers().stream()
                        .map(container -> of(container, numbers))
                        .toList(),
                "services",
                topology.peers().services().stream()
                        .map(service -> Map.of(
                                "name",
                                Text.printable(service.name()),
                                "project",
                                Text.printable(service.project()),
                                "members",
                                reachable(service.healthy(), numbers)))
                        .toList());
    }

    /** The healthy containers that a peer stands for. Throws {@link BadInputException} if it is no peer. */
    List<Map<String, Object>> members(String peer) {
        return reachable(
                topology.peers().find(PeerGrammar.parse(peer), reader).stream()
                        .filter(ResolvedContainer::isHealthy)
                        .toList(),
                numbers());
    }

    private List<Map<String, Object>> reachable(List<ResolvedContainer> members, Map<String, Integer> numbers) {
        return members.stream()
                .filter(container -> !addressesOf(container).isEmpty())
                .map(container -> of(container, numbers))
                .toList();
    }

    private Map<String, Object> of(ResolvedContainer container, Map<String, Integer> numbers) {
        Container docker = container.docker();
        List<IpAddress> addresses = addressesOf(container);
        Map<String, String> labels = new TreeMap<>();
        docker.labels().forEach((key, value) -> labels.put(Text.printable(key), Text.printable(value)));
        Map<String, Object> variables = new LinkedHashMap<>();
        variables.put("name", container.name());
        variables.put("id", docker.id());
        variables.put("image", Text.printable(docker.image()));
        variables.put("labels", labels);
        variables.put("service", Text.printable(container.service().orElse("")));
        variables.put("project", Text.printable(docker.project().orElse("")));
        variables.put("number", numbers.getOrDefault(container.name(), 0).longValue());
        variables.put("health", docker.health().toString());
        variables.put("address", addresses.isEmpty() ? "" : addresses.get(0).bracketed());
        variables.put("addresses", addresses.stream().map(IpAddress::toString).toList());
        variables.put("ports", portsOf(docker, Protocol.TCP));
        variables.put("udpPorts", portsOf(docker, Protocol.UDP));
        return variables;
    }

    private List<IpAddress> addressesOf(ResolvedContainer container) {
        return reader == null
                ? Stream.of(Family.values())
                        .flatMap(family -> container.routableAddress(family).stream())
                        .map(EndpointAddress::ip)
                        .toList()
                : PeerPath.between(reader, container).stream()
                        .map(PeerPath::address)
                        .toList();
    }

    private Map<String, Integer> numbers() {
        Map<String, Integer> numbers = new HashMap<>();
        topology.peers()
                .services()
                .forEach(service ->
                        service.byNumber().forEach((number, container) -> numbers.put(container.name(), number)));
        return numbers;
    }

    private static List<Long> portsOf(Container docker, Protocol protocol) {
        return docker.exposed().stream()
                .filter(ports -> ports.protocol() == protocol)
                .flatMap(ports -> ports.range().stream().asLongStream().boxed())
                .toList();
    }
}
