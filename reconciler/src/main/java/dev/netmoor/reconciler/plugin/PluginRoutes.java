package dev.netmoor.reconciler.plugin;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.source.docker.CallerResolver;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.store.StoreException;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Routes the calls that dockerd makes on the plugin socket. */
public record PluginRoutes(Loop loop, CallerResolver callers, CloudSyncer neutron) {
    private static final Logger LOG = LoggerFactory.getLogger(PluginRoutes.class);
    private static final ObjectMapper JSON = new ObjectMapper();

    /** The limit is large because a call lists each port of a range separately. */
    private static final int MAX_BODY_BYTES = 32 << 20;

    private interface Call extends Function<JsonNode, Mono<Map<String, ?>>> {}

    public Router router(Vertx vertx) {
        Router router = Router.router(vertx);
        router.post().handler(BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES));
        calls().forEach((name, call) -> router.post("/" + name)
                .handler(request -> serve(request, call, name.startsWith("Ipam") ? "Error" : "Err")));
        // These need no work, and a body that lists a thousand ports is not worth parsing.
        Stream.of(
                        "EndpointOperInfo",
                        "DiscoverNew",
                        "DiscoverDelete",
                        "ProgramExternalConnectivity",
                        "RevokeExternalConnectivity")
                .forEach(name -> router.post("/NetworkDriver." + name).handler(request -> send(request, Map.of())));
        return router;
    }

    /** Calls that are not listed get a 404, which Docker treats as "nothing to do". */
    private Map<String, Call> calls() {
        PortWaits ports = new PortWaits(loop, neutron);
        NetworkDriver networks = new NetworkDriver(loop, callers, ports);
        IpamDriver addresses = new IpamDriver(loop, callers, ports);
        Map<String, Call> calls = new HashMap<>();
        calls.put("Plugin.Activate", always(Map.of("Implements", List.of("NetworkDriver", "IpamDriver"))));
        calls.put("NetworkDriver.GetCapabilities", always(Map.of("Scope", "local", "ConnectivityScope", "local")));
        calls.put("NetworkDriver.CreateNetwork", networks::createNetwork);
        calls.put("NetworkDriver.DeleteNetwork", networks::deleteNetwork);
        calls.put("NetworkDriver.CreateEndpoint", networks::createEndpoint);
        calls.put("NetworkDriver.Join", networks::join);
        calls.put("NetworkDriver.Leave", call -> networks.withdraw(call, Endpoint.Stage.LEAVING));
        calls.put("NetworkDriver.DeleteEndpoint", call -> networks.withdraw(call, Endpoint.Stage.GONE));
        calls.put(
                "IpamDriver.GetCapabilities",
                always(Map.of("RequiresMACAddress", false, "RequiresRequestReplay", false)));
        calls.put(
                "IpamDriver.GetDefaultAddressSpaces",
                always(Map.of(
                        "LocalDefaultAddressSpace",
                        IpamDriver.SPACE,
                        "GlobalDefaultAddressSpace",
                        IpamDriver.SPACE + "-global")));
        calls.put("IpamDriver.RequestPool", addresses::requestPool);
        calls.put("IpamDriver.ReleasePool", addresses::releasePool);
        calls.put("IpamDriver.RequestAddress", addresses::requestAddress);
        calls.put("IpamDriver.ReleaseAddress", addresses::releaseAddress);
        return calls;
    }

    private static Call always(Map<String, ?> reply) {
        return call -> Mono.just(reply);
    }

    private static void serve(RoutingContext request, Call call, String errorField) {
        String body = Objects.requireNonNullElse(request.body().asString(), "");
        Mono.fromCallable(() -> JSON.readTree(body))
                .flatMap(call)
                .onErrorResume(failure -> Mono.just(Map.of(errorField, "netmoor: " + explain(failure))))
                .subscribe(reply -> send(request, reply));
    }

    private static void send(RoutingContext request, Map<String, ?> reply) {
        request.response()
                .putHeader("Content-Type", "application/vnd.docker.plugins.v1.2+json")
                .putHeader("Connection", "close")
                .end(Json.line(reply))
                .onComplete(sent -> request.request().connection().close());
    }

    private static String explain(Throwable failure) {
        if (failure instanceof BadInputException
                || failure instanceof StoreException
                || failure instanceof DockerException) {
            return String.valueOf(failure.getMessage());
        }
        if (failure instanceof JsonProcessingException) {
            return "the call is not JSON";
        }
        LOG.error("unexpected failure", failure);
        return "failed unexpectedly; report this bug, with the daemon's log";
    }
}
