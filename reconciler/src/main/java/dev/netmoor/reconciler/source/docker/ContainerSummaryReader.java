package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Reads an entry of the container list, which is the only data available while dockerd is starting the container. */
final class ContainerSummaryReader {
    private ContainerSummaryReader() {}

    /** The options come from a driver call, and contain the container's ports. */
    static Mono<Container> describe(EngineApi api, JsonNode summary, JsonNode options) {
        Map<String, String> labels = JsonFields.strings(summary.path("Labels"));
        return api.image(summary.path("ImageID").asText())
                .map(image -> ContainerReader.inherited(labels, ContainerReader.labelsOf(image)))
                .defaultIfEmpty(ContainerReader.possiblyInherited(labels))
                .map(inherited -> starting(
                        summary.path("Id").asText(),
                        nameOf(summary),
                        summary.path("Image").asText(""),
                        Maps.filterKeys(labels, label -> !inherited.containsKey(label)),
                        inherited,
                        options));
    }

    static Container starting(
            String id,
            String name,
            String image,
            Map<String, String> labels,
            Map<String, String> inherited,
            JsonNode options) {
        List<Ports> exposed = JsonFields.items(options.path("com.docker.network.endpoint.exposedports"))
                .flatMap(port -> portOf(port).stream())
                .toList();
        List<String> requested = JsonFields.items(options.path("com.docker.network.portmap"))
                .flatMap(binding -> portOf(binding).stream().map(port -> {
                    int first = binding.path("HostPort").asInt();
                    return ContainerReader.itemOf(
                            binding.path("HostIP"),
                            first == 0
                                    ? ""
                                    : new PortRange(
                                                    first,
                                                    Math.max(
                                                            first,
                                                            binding.path("HostPortEnd")
                                                                    .asInt()))
                                            .toString(),
                            port.toString());
                }))
                // An inspect gives this order too, so the settings stay equal once Docker reports the container.
                .sorted()
                .toList();
        return new Container(
                id,
                name,
                image,
                null,
                Instant.EPOCH,
                Container.NetworkMode.OWN,
                null,
                labels,
                inherited,
                Map.of(),
                exposed,
                List.of(),
                List.of(),
                Map.of(),
                Health.STARTING,
                requested);
    }

    /** Docker also lists link aliases as names. Those contain a second slash. */
    static String nameOf(JsonNode summary) {
        return JsonFields.items(summary.path("Names"))
                .map(name -> name.asText().substring(1))
                .filter(name -> !name.contains("/"))
                .findFirst()
                .orElse("");
    }

    private static Optional<Ports> portOf(JsonNode port) {
        return Protocol.withNumber(port.path("Proto").asInt())
                .map(protocol ->
                        new Ports(protocol, PortRange.of(port.path("Port").asInt())));
    }
}
