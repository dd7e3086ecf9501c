package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.actuators.linux.CreatedProcess;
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
 * Finds out which container a driver call is about. The call does not say, and the container cannot be inspected
 * because dockerd holds its lock until the driver answers. Listing networks and containers needs no lock.
 */
public record CallerResolver(DockerSource docker) {
    private static final int MAX_CANDIDATES = 64;
    private static final Duration LOCK_PROBE_TIMEOUT = Duration.ofMillis(60);
    private static final Duration PROMPT_REPLY = Duration.ofMillis(2);

    /**
     * A container that is joining a network.
     *
     * @param networks the IDs and names of all the networks that it will be on
     */
    public record JoiningContainer(Container container, Set<String> networks) {}

    /** Completes empty while dockerd's API is not yet up. The options are those of the driver call. */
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
                                "Docker does not say which container is joining", "start the container again", null))));
    }

    /** Returns a placeholder for a container that is known only from the driver call. */
    public static Container unidentified(String endpointId, Map<String, String> labels, JsonNode options) {
        return ContainerSummaryReader.starting(
                endpointId, "endpoint-" + Marks.digits(endpointId, 12), "", labels, Map.of(), options);
    }

    /**
     * Finds the name of the container that is starting on the network, if there is exactly one. That container is the
     * one whose inspect request hangs.
     *
     * @param ofInterest the names for which the search is worth its delay
     * @param served the IDs of the containers that already have their addresses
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
                            || candidates.stream()
                                    .map(ContainerSummaryReader::nameOf)
                                    .noneMatch(ofInterest::contains)) {
                        return Mono.empty();
                    }
                    return Flux.fromIterable(candidates)
                            .filterWhen(summary ->
                                    isStarting(api, summary.path("Id").asText()))
                            .map(ContainerSummaryReader::nameOf)
                            .singleOrEmpty();
                }))
                .onErrorComplete();
    }

    /** Docker 28 and later have created the process by now, which shows the start sooner than a timeout does. */
    private static Mono<Boolean> isStarting(EngineApi api, String id) {
        if (!api.createsProcessBeforeConnecting()) {
            return isLocked(api, id);
        }
        Mono<Boolean> hasProcess = Mono.delay(PROMPT_REPLY)
                .publishOn(api.transport().blocking())
                .filter(late -> CreatedProcess.find(id).isPresent())
                .map(found -> true);
        return Mono.firstWithValue(isLocked(api, id), hasProcess);
    }

    /** The request is tried twice, to tell a held lock from one slow reply. */
    private static Mono<Boolean> isLocked(EngineApi api, String id) {
        return api.container(id)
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
