package dev.netmoor.reconciler.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.FormatMethod;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.loop.FakeHost;
import dev.netmoor.reconciler.source.docker.BlockedEngine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import reactor.core.publisher.Mono;

/** Runs both drivers over the real loop, and makes dockerd's calls to them. */
final class PluginFixture implements AutoCloseable {
    static final String NETWORK = "0123456789abcdef".repeat(4);
    static final String SUBNET = "10.40.0.0/29";

    final FakeHost host = new FakeHost();
    final BlockedEngine engine;

    PluginFixture(Path directory) {
        engine = new BlockedEngine(directory);
    }

    IpamDriver addresses() {
        return new IpamDriver(host.loop(), engine.callers(), new PortWaits(host.loop(), null));
    }

    NetworkDriver networks() {
        return new NetworkDriver(host.loop(), engine.callers(), new PortWaits(host.loop(), null));
    }

    /** Returns the reply as dockerd would parse it. */
    JsonNode reply(Mono<Map<String, ?>> call) {
        try {
            return parse(Json.line(call.block()));
        } finally {
            host.flush();
        }
    }

    void createNetwork(String id, String subnet, Map<String, String> options) {
        reply(networks().createNetwork(json("""
                {'NetworkID': '%s', 'Options': {'com.docker.network.generic': %s},
                 'IPv4Data': [{'AddressSpace': 'netmoor', 'Pool': '%s'}]}""", id, Json.line(options), subnet)));
    }

    void createNetwork() {
        createNetwork(NETWORK, SUBNET, Map.of());
    }

    /** The second argument holds the call's other JSON fields. */
    String requestAddress(String pool, String fields) {
        return reply(addresses()
                        .requestAddress(json("{%s 'PoolID': '%s'}", fields.isEmpty() ? "" : fields + ",", pool)))
                .path("Address")
                .asText();
    }

    String requestAddress() {
        return requestAddress(SUBNET, "");
    }

    JsonNode createEndpoint(String id, String address) {
        return reply(networks()
                .createEndpoint(json(
                        "{'NetworkID': '%s', 'EndpointID': '%s', 'Interface': {'Address': '%s'}}",
                        NETWORK, id, address)));
    }

    /** Returns an ID of the length that Docker uses. */
    static String id(char digit) {
        return String.valueOf(digit).repeat(64);
    }

    /** Single quotes in the text stand for double quotes. */
    @FormatMethod
    static JsonNode json(String template, Object... values) {
        return parse(template.formatted(values).replace('\'', '"'));
    }

    private static JsonNode parse(String text) {
        try {
            return new ObjectMapper().readTree(text);
        } catch (IOException malformed) {
            throw new UncheckedIOException(malformed);
        }
    }

    @Override
    public void close() throws IOException {
        host.close();
        engine.close();
    }
}
