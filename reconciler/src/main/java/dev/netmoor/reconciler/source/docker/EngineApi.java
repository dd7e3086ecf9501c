package dev.netmoor.reconciler.source.docker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.dockerjava.transport.DockerHttpClient.Request.Method;
import dev.netmoor.model.text.Text;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The Engine API calls that netmoor makes, in a negotiated API version. */
public record EngineApi(Transport transport, String prefix, String engineVersion) {
    /** The minor number of the newest API 1.x version that the readers in this package were written for. */
    private static final int NEWEST_KNOWN = 52;

    private static final int DOCKER_28 = 48;

    private static final String EVENT_FILTER = """
            {"type":["container","network"],"event":["create","start","die","destroy","rename","connect","disconnect",\
            "pause","unpause","health_status"]}""";

    static Mono<EngineApi> negotiate(Transport transport) {
        return transport
                .header("/_ping", "Api-Version")
                .flatMap(newest -> transport
                        .get("/v1." + minorOf(newest) + "/version")
                        .transform(reply -> required(reply, JsonNode::isObject, "its version"))
                        .map(about -> {
                            int oldest = minorOf(about.path("MinAPIVersion").asText("1.0"));
                            int agreed = Math.max(oldest, Math.min(minorOf(newest), NEWEST_KNOWN));
                            return new EngineApi(
                                    transport,
                                    "/v1." + agreed,
                                    about.path("Version").asText());
                        }));
    }

    private static int minorOf(String version) {
        if (!version.matches("1\\.[0-9]{1,3}")) {
            throw new DockerException(
                    "Docker speaks the unknown API version " + Text.quoted(version), "upgrade netmoor", null);
        }
        return Integer.parseInt(version.substring(2));
    }

    /** Up to Docker 27, dockerd connects a container to its networks first. */
    boolean createsProcessBeforeConnecting() {
        return minorOf(prefix.substring("/v".length())) >= DOCKER_28;
    }

    Mono<Path> containersDirectory() {
        return transport
                .get(prefix + "/info")
                .flatMap(info -> Mono.justOrEmpty(JsonFields.text(info.path("DockerRootDir"))))
                .map(root -> Path.of(root, "containers"));
    }

    Mono<JsonNode> containers() {
        return required(transport.get(prefix + "/containers/json?all=1"), JsonNode::isArray, "its containers");
    }

    /** Lists the containers that are on the network, or will be when they start. */
    Mono<JsonNode> containersOn(String name, String id) {
        return containersWith("network", name, id);
    }

    Mono<JsonNode> containersNamed(String name) {
        return containersWith("name", "^/" + name + "$");
    }

    Mono<JsonNode> containerListed(String id) {
        return containersWith("id", id)
                .flatMap(list -> Mono.justOrEmpty(JsonFields.items(list)
                        .filter(summary -> summary.path("Id").asText().equals(id))
                        .findFirst()));
    }

    private Mono<JsonNode> containersWith(String filter, String... values) {
        ObjectNode filters = JsonNodeFactory.instance.objectNode();
        Stream.of(values).forEach(filters.putArray(filter)::add);
        return required(
                transport.get(
                        prefix + "/containers/json?all=1&filters=" + URLEncoder.encode(filters.toString(), UTF_8)),
                JsonNode::isArray,
                "its containers");
    }

    Mono<JsonNode> container(String id) {
        return inspect("/containers/" + id);
    }

    Mono<JsonNode> image(String id) {
        return inspect("/images/" + id);
    }

    Mono<JsonNode> network(String id) {
        return transport.get(prefix + "/networks/" + id);
    }

    public Mono<Void> createNetwork(Map<String, Object> request) {
        return transport.change(Method.POST, prefix + "/networks/create", request);
    }

    public Mono<Void> removeNetwork(String id) {
        return transport.change(Method.DELETE, prefix + "/networks/" + id, Map.of());
    }

    Mono<JsonNode> networks() {
        return required(transport.get(prefix + "/networks"), JsonNode::isArray, "its networks");
    }

    /** dockerd sends the response headers before it subscribes. Replaying the last second covers that gap. */
    <T> Flux<T> events(Function<Flux<JsonNode>, Flux<T>> onceSubscribed) {
        long since = Instant.now().minusSeconds(1).getEpochSecond();
        return transport.stream(
                prefix + "/events?since=" + since + "&filters=" + URLEncoder.encode(EVENT_FILTER, UTF_8),
                onceSubscribed);
    }

    /** Completes empty on a 404. */
    private Mono<JsonNode> inspect(String path) {
        return transport
                .get(prefix + path + "/json")
                .flatMap(reply -> required(Mono.just(reply), found -> found.hasNonNull("Id"), path));
    }

    /** A malformed reply must fail, or it would be mistaken for an empty list. */
    private static Mono<JsonNode> required(Mono<JsonNode> reply, Predicate<JsonNode> shape, String subject) {
        return reply.filter(shape)
                .switchIfEmpty(Mono.error(() -> new DockerException(
                        "cannot understand Docker's reply about " + subject,
                        "check that --docker-host names a Docker engine",
                        null)));
    }
}
