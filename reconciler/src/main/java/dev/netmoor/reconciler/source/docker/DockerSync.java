package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverState;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Updates the cache over one connection to dockerd. */
record DockerSync(EngineApi api, DockerCache cache, StartReader starts) {
    private static final int MAX_CONCURRENT_INSPECTS = 8;

    /** An inspect that takes longer than this is probably waiting for the container's start. */
    private static final Duration PROMPT_REPLY = Duration.ofMillis(10);

    private static final Duration AFTER_A_PASS = Duration.ofMillis(25);

    DockerSync(EngineApi api, DockerCache cache, Supplier<DriverState> driverState) {
        this(api, cache, new StartReader(api, cache, driverState));
    }

    /** Lists all networks and containers, and inspects the containers that appear to have changed. */
    Mono<Void> syncAll() {
        // Reactor would log a second failure with its stack trace, so that of the containers is held back as a signal.
        Mono<JsonNode> containers = Mono.zip(
                        api.containers().materialize(), networks().thenReturn(true), (signal, done) -> signal)
                .dematerialize();
        return containers.flatMap(list -> {
            Map<String, JsonNode> listed = new LinkedHashMap<>();
            list.forEach(summary -> listed.put(summary.path("Id").asText(), summary));
            Stream<Mono<Void>> changed = listed.entrySet().stream()
                    .filter(entry -> !cache.isCurrent(entry.getKey(), fingerprintOf(entry.getValue())))
                    .map(entry -> container(entry.getKey(), fingerprintOf(entry.getValue())));
            Stream<Mono<Void>> missing =
                    cache.missingFrom(listed.keySet()).stream().map(id -> container(id, null));
            return Flux.merge(Flux.fromStream(Stream.concat(changed, missing)), MAX_CONCURRENT_INSPECTS)
                    .then();
        });
    }

    /** Rereads the subject of the event, and publishes intermediate results too. */
    Mono<Void> onEvent(JsonNode event, Runnable publish) {
        JsonNode actor = event.path("Actor");
        boolean ofContainer = event.path("Type").asText().equals("container");
        String id = (ofContainer ? actor.path("ID") : actor.at("/Attributes/container")).asText("");
        Mono<Void> reading = id.isEmpty() ? networks() : container(id, null);
        String network = actor.path("ID").asText();
        Optional<PendingStart> start =
                !id.isEmpty() && event.path("Action").asText().equals("connect")
                        ? cache.markStarting(
                                id,
                                network,
                                Instant.EPOCH.plusNanos(event.path("timeNano").asLong()))
                        : Optional.empty();
        if (start.isPresent()) {
            Mono<Void> early =
                    readSummary(id).then(Mono.defer(() -> starts.onConnect(id, network, start.get(), publish)));
            reading = Mono.firstWithSignal(reading, early.then(Mono.never()));
        } else if (ofContainer && event.path("Action").asText().equals("start") && cache.isStartingOrRunning(id)) {
            // The inspect for the connect event reports this start too, and a second one would compete with its pass.
            reading = reading.delaySubscription(AFTER_A_PASS);
        } else if (ofContainer && event.path("Action").asText().equals("create")) {
            // The labels tell which rules to load while dockerd is still busy with runc.
            Mono<Void> early = Mono.delay(PROMPT_REPLY)
                    .then(Mono.defer(() -> readSummary(id)))
                    .doOnSuccess(done -> publish.run());
            reading = Mono.firstWithSignal(reading, early.then(Mono.never()));
        }
        return reading.doOnSuccess(done -> publish.run());
    }

    /**
     * A start can take the container's lock before the inspect for its create event, so this falls back to the list.
     */
    private Mono<Void> readSummary(String id) {
        return cache.container(id).isPresent()
                ? Mono.empty()
                : api.containerListed(id)
                        .flatMap(summary -> ContainerSummaryReader.describe(api, summary, MissingNode.getInstance()))
                        .doOnNext(cache::putSummary)
                        .then()
                        .onErrorComplete();
    }

    DockerUpdate toUpdate() {
        return cache.toUpdate(api.engineVersion());
    }

    private Mono<Void> networks() {
        return Mono.defer(() -> {
            long sequence = cache.nextSequence();
            return api.networks()
                    .doOnNext(list -> cache.listedNetworks(
                            sequence,
                            JsonFields.items(list).map(NetworkReader::read).toList()))
                    .then();
        });
    }

    /** This never fails, because dockerd can hang on one container and still serve the rest. */
    private Mono<Void> container(String id, @Nullable String listed) {
        return Mono.defer(() -> {
            long sequence = cache.nextSequence();
            return api.container(id)
                    .flatMap(reply ->
                            inheritedLabels(id, reply).map(inherited -> ContainerReader.read(reply, inherited)))
                    .delayUntil(container -> cache.knowsNetworksOf(container) ? Mono.empty() : networks())
                    .singleOptional()
                    .doOnNext(container -> cache.inspected(sequence, id, container.orElse(null), listed))
                    .doOnError(DockerException.class, failure -> cache.inspectFailed(sequence, id, failure.detail()))
                    .onErrorComplete(DockerException.class)
                    .then();
        });
    }

    /** A container's labels never change, so the cached result is reused. */
    private Mono<Map<String, String>> inheritedLabels(String id, JsonNode reply) {
        Map<String, String> labels = ContainerReader.labelsOf(reply);
        return Mono.justOrEmpty(cache.container(id).map(Container::imageLabels))
                .switchIfEmpty(api.image(reply.path("Image").asText())
                        .map(image -> ContainerReader.inherited(labels, ContainerReader.labelsOf(image))))
                .defaultIfEmpty(ContainerReader.possiblyInherited(labels));
    }

    /** Summarises the relevant fields of a list entry. Returns null if a restart would not change them. */
    private static @Nullable String fingerprintOf(JsonNode summary) {
        String state = summary.path("State").asText();
        String health = summary.path("Status").asText().replaceFirst("^[^(]*(\\(\\d+\\).*)?", "");
        List<String> endpoints = summary.at("/NetworkSettings/Networks").findValuesAsText("EndpointID");
        return state.equals("running") && endpoints.isEmpty()
                ? null
                : state + health + summary.path("Names") + endpoints;
    }
}
