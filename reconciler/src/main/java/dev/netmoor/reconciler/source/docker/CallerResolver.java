package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.Marks;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Finds out which container a call to a driver is about. The calls do not say, and dockerd holds that container's lock
 * while it waits for us, so it cannot be inspected. The lists of networks and containers need no lock.
 */
public record CallerResolver(DockerSource docker) {
    private static final int MAX_CANDIDATES = 64;
    private static final Duration LOCK_PROBE_TIMEOUT = Duration.ofMillis(60);

    /**
     * A container that is joining a network.
     *
     * @param networks the IDs and names of all that it is to be on
     */
    public record JoiningContainer(Container container, Set<String> networks) {}

    /** Empty while dockerd serves no API. The options are those of the call. */
    public Mono<JoiningContainer> joining(String networkId, String endpointId, JsonNode options) {
        return docker.api()
                .flatMap(api -> api.network(networkId)
                        .flatMap(network -> Mono.justOrEmpty(JsonFields.items(network.path("Containers"))
                                .filter(member ->
                                        member.path("EndpointID").asText().equals(endpointId))
                                .findFirst()))
                        .flatMap(member -> api.containersNamed(
                                        member.path("Name").asText())
                                .flatMap(list -> Mono.justOrEmpty(JsonFields.items(list)
                                        .filter(summary -> JsonFields.items(summary.path("Names"))
                                                .anyMatch(name -> name.asText()
                                                        .equals("/"
                                                                + member.path("Name")
                                                                        .asText())))
                                        .findFirst()))
                                .flatMap(summary -> ContainerSummaryReader.describe(api, summary, options)
                                        .map(container -> new JoiningContainer(container, networksOf(summary)))))
                        .switchIfEmpty(Mono.error(new DockerException(
                                "Docker does not say which container is joining", "start it again", null))));
    }

    /** Stands for a container of which nothing is known but what the call says. */
    public static Container unidentified(String endpointId, Map<String, String> labels, JsonNode options) {
        return ContainerSummaryReader.starting(
                endpointId, "endpoint-" + Marks.digits(endpointId, 12), "", labels, Map.of(), options);
    }

    /**
     * The name of the container that is being started on that network, if there is just one. It is the one whose
     * inspection hangs.
     *
     * @param ofInterest the names that are worth the wait
     * @param served the IDs of those that have their addresses already
     */
    public Mono<String> starting(Network network, Set<String> ofInterest, Set<String> served) {
        return docker.api()
                .flatMap(api -> api.containersOn(network.name(), network.id()).flatMap(list -> {
                    List<JsonNode> candidates = JsonFields.items(list)
                            .filter(summary -> !Set.of("running", "paused")
                                            .contains(summary.path("State").asText())
                                    && !served.contains(summary.path("Id").asText()))
                            .toList();
                    if (candidates.size() > MAX_CANDIDATES
                            || candidates.stream().map(ContainerSummaryReader::nameOf).noneMatch(ofInterest::contains)) {
                        return Mono.empty();
                    }
                    return Flux.fromIterable(candidates)
                            .filterWhen(summary -> isLocked(api, summary))
                            .map(ContainerSummaryReader::nameOf)
                            .singleOrEmpty();
                }))
                .onErrorComplete();
    }

    /** Asking twice tells a lock from a slow moment. */
    private static Mono<Boolean> isLocked(EngineApi api, JsonNode summary) {
        return api.container(summary.path("Id").asText())
                .timeout(LOCK_PROBE_TIMEOUT)
                .retry(1)
                .map(answered -> false)
                .defaultIfEmpty(false)
                .onErrorReturn(true);
    }

    private static Set<String> networksOf(JsonNode summary) {
        return summary.at("/NetworkSettings/Networks")
                .propertyStream()
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }
}
