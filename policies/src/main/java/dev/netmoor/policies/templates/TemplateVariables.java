package dev.netmoor.policies.templates;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.PeerGrammar;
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
                        .map(member -> of(member, numbers))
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
                .filter(member -> !addressesOf(member).isEmpty())
                .map(member -> of(member, numbers))
                .toList();
    }

    private Map<String, Object> of(ResolvedContainer member, Map<String, Integer> numbers) {
        Container container = member.container();
        List<IpAddress> addresses = addressesOf(member);
        Map<String, String> labels = new TreeMap<>();
        container.labels().forEach((key, value) -> labels.put(Text.printable(key), Text.printable(value)));
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("name", member.name());
        facts.put("id", container.id());
        facts.put("image", Text.printable(container.image()));
        facts.put("labels", labels);
        facts.put("service", Text.printable(member.service().orElse("")));
        facts.put("project", Text.printable(container.project().orElse("")));
        facts.put("number", numbers.getOrDefault(member.name(), 0).longValue());
        facts.put("health", container.health().toString());
        facts.put("address", addresses.isEmpty() ? "" : addresses.get(0).bracketed());
        facts.put("addresses", addresses.stream().map(IpAddress::toString).toList());
        facts.put("ports", portsOf(container, Protocol.TCP));
        facts.put("udpPorts", portsOf(container, Protocol.UDP));
        return facts;
    }

    private List<IpAddress> addressesOf(ResolvedContainer member) {
        return reader == null
                ? Stream.of(Family.values())
                        .flatMap(family -> topology.routableAddress(member, family).stream())
                        .map(Topology.EndpointAddress::address)
                        .toList()
                : PeerPath.between(reader, member, topology).stream()
                        .map(PeerPath::address)
                        .toList();
    }

    private Map<String, Integer> numbers() {
        Map<String, Integer> numbers = new HashMap<>();
        topology.peers()
                .services()
                .forEach(service -> service.byNumber().forEach((number, member) -> numbers.put(member.name(), number)));
        return numbers;
    }

    private static List<Long> portsOf(Container container, Protocol protocol) {
        return container.exposed().stream()
                .filter(ports -> ports.protocol() == protocol)
                .flatMap(ports -> ports.range().stream().asLongStream().boxed())
                .toList();
    }
}
