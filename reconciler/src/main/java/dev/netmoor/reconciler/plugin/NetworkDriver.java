package dev.netmoor.reconciler.plugin;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.policies.driver.JoinResponse;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.source.docker.CallerResolver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Handles the driver calls for networks and endpoints. */
record NetworkDriver(Loop loop, CallerResolver callers, PortWaits ports) {
    private static final String IFNAME = "com.docker.network.endpoint.ifname";
    private static final int NEXT_HOP = 0;
    private static final int CONNECTED = 1;

    Mono<Map<String, ?>> createNetwork(JsonNode call) {
        Network network = networkOf(call);
        return loop.inTransaction(transaction -> {
            transaction.update(handler -> handler.createNetwork(network));
            transaction.pass().problems().stream()
                    .filter(problem ->
                            problem.isError() && problem.source().equals(ProblemSource.network(network.name())))
                    .findFirst()
                    .ifPresent(problem -> {
                        transaction.update(handler -> handler.deleteNetwork(network.id()));
                        throw new BadInputException(problem.cause(), problem.cure());
                    });
            return Map.of();
        });
    }

    Mono<Map<String, ?>> deleteNetwork(JsonNode call) {
        return loop.inTransaction(transaction -> {
            transaction.update(
                    handler -> handler.deleteNetwork(call.path("NetworkID").asText()));
            transaction.pass();
            return Map.of();
        });
    }

    Mono<Map<String, ?>> createEndpoint(JsonNode call) {
        JsonNode device = call.path("Interface");
        Mac stated = device.path("MacAddress").asText("").isEmpty()
                ? null
                : Mac.parse(device.path("MacAddress").asText());
        Endpoint asked = new Endpoint(
                call.path("NetworkID").asText(),
                stated,
                Stream.of("Address", "AddressIPv6")
                        .flatMap(field -> CallFields.address(device.path(field)).stream())
                        .toList(),
                List.of(),
                call.path("EndpointID").asText(),
                call.path("Options").path(IFNAME).textValue(),
                Endpoint.Stage.CREATED);
        // Docker rejects a reply that repeats a MAC address from its own request.
        return loop.inTransaction(transaction -> transaction.updateAndGet(handler -> handler.createEndpoint(asked)))
                .map(made -> stated != null || made.mac() == null
                        ? Map.of()
                        : Map.of("Interface", Map.of("MacAddress", made.mac())));
    }

    Mono<Map<String, ?>> join(JsonNode call) {
        String id = call.path("EndpointID").asText();
        return callers.joining(call.path("NetworkID").asText(), id, call.path("Options"))
                .singleOptional()
                .<Map<String, ?>>flatMap(known -> loop.inTransaction(transaction -> {
                    CallerResolver.JoiningContainer joining = known.orElseGet(() -> new CallerResolver.JoiningContainer(
                            CallerResolver.unidentified(
                                    id,
                                    transaction.updateAndGet(DriverCallHandler::labelsForUnidentified),
                                    call.path("Options")),
                            Set.of()));
                    transaction.update(handler -> handler.offer(id, joining.container()));
                    try {
                        Report report = transaction.pass();
                        JoinResponse response = JoinResponse.of(
                                id,
                                report.inventory().driverState(),
                                report.desired(),
                                report.in(Scope.HOST),
                                report.problems(),
                                joining.networks());
                        transaction.update(handler -> handler.handOver(id, response.delegatedRoutes()));
                        return replyOf(response);
                    } catch (BadInputException refusal) {
                        transaction.update(handler -> handler.withdraw(id, Endpoint.Stage.LEAVING));
                        throw refusal;
                    }
                }))
                .delayUntil(reply -> ports.untilActive(call.path("NetworkID").asText(), id));
    }

    /** The container's ports must be closed and free for reuse by the time Docker reports that it has stopped. */
    Mono<Map<String, ?>> withdraw(JsonNode call, Endpoint.Stage stage) {
        return loop.inTransaction(transaction -> {
            transaction.update(
                    handler -> handler.withdraw(call.path("EndpointID").asText(), stage));
            transaction.pass();
            return Map.of();
        });
    }

    private static Network networkOf(JsonNode call) {
        List<JsonNode> pools = Stream.of("IPv4Data", "IPv6Data")
                .flatMap(field -> call.path(field).valueStream())
                .toList();
        JsonNode options = call.path("Options");
        Network network = NetworkOptions.of(options.path("com.docker.network.generic")
                        .propertyStream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, option -> option.getValue().asText(""))))
                .network(
                        call.path("NetworkID").asText(),
                        null,
                        options.path("com.docker.network.internal").asBoolean(),
                        pools.stream()
                                .flatMap(pool ->
                                        CallFields.block(pool.path("Pool").asText(""))
                                                .map(block -> new Network.Subnet(
                                                        block,
                                                        CallFields.address(pool.path("Gateway"))
                                                                .orElse(null)))
                                                .stream())
                                .toList());
        return network.with(requireNonNull(network.driverConfig())
                .addressedBy(
                        pools.stream()
                                .allMatch(pool ->
                                        pool.path("AddressSpace").asText().equals(IpamDriver.SPACE)),
                        List.of(),
                        pools.stream()
                                .flatMap(pool -> pool.path("AuxAddresses").valueStream())
                                .flatMap(address -> CallFields.address(address).stream())
                                .map(Cidr::of)
                                .toList()));
    }

    private static Map<String, ?> replyOf(JoinResponse response) {
        Map<String, Object> reply = new HashMap<>();
        reply.put("InterfaceName", Map.of("SrcName", response.device(), "DstPrefix", response.prefix()));
        response.gateways()
                .forEach(gateway -> reply.put(gateway.family() == Family.IPV4 ? "Gateway" : "GatewayIPv6", gateway));
        reply.put(
                "StaticRoutes",
                response.routes().stream()
                        .map(route -> Map.of(
                                "Destination",
                                route.destination(),
                                "RouteType",
                                route.gateway() == null ? CONNECTED : NEXT_HOP,
                                "NextHop",
                                Objects.toString(route.gateway(), "")))
                        .toList());
        // Docker would otherwise add its own gateway to a container that has none.
        reply.put("DisableGatewayService", true);
        return reply;
    }
}
