package dev.netmoor.reconciler.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.ipam.IpAllocator;
import dev.netmoor.reconciler.loop.DriverTransaction;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.source.docker.CallerResolver;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Handles the IPAM calls. A pool's ID is its subnet, followed by its range if it has one. */
record IpamDriver(Loop loop, CallerResolver callers, PortWaits ports) {
    static final String SPACE = "netmoor";

    private static final Duration PAUSE = Duration.ofMillis(25);
    private static final int TRIES = 200;
    private static final String GATEWAY = "com.docker.network.gateway";

    /** Docker 29 and later send this option. */
    private static final String CONTAINER = "com.docker.network.endpoint.name";

    Mono<Map<String, ?>> requestPool(JsonNode call) {
        Family family = call.path("V6").asBoolean() ? Family.IPV6 : Family.IPV4;
        Cidr stated = statedBlock(call.path("Pool")).orElse(null);
        String range =
                statedBlock(call.path("SubPool")).map(block -> " " + block).orElse("");
        return loop.inTransaction(
                        transaction -> transaction.updateAndGet(handler -> handler.claimSubnet(family, stated)))
                .map(subnet -> Map.of("PoolID", subnet + range, "Pool", subnet.toString()));
    }

    Mono<Map<String, ?>> releasePool(JsonNode call) {
        return release(Optional.of(poolOf(call).get(0)));
    }

    Mono<Map<String, ?>> requestAddress(JsonNode call) {
        List<Cidr> pool = poolOf(call);
        Cidr subnet = pool.get(0);
        IpAddress stated = statedAddress(call.path("Address")).orElse(null);
        if (call.at("/Options/RequestAddressType").asText().equals(GATEWAY)) {
            return Mono.just(
                    Map.of("Address", new Network.Subnet(subnet, stated).gatewayOrFirst() + "/" + subnet.length()));
        }
        return ports.addressOfNewPort(subnet, stated)
                .switchIfEmpty(Mono.defer(() -> ownAddress(call, pool, stated)))
                .map(address -> Map.of("Address", address.address() + "/" + address.prefixLength()));
    }

    private Mono<Address> ownAddress(JsonNode call, List<Cidr> pool, @Nullable IpAddress stated) {
        Cidr subnet = pool.get(0);
        Mono<String> caller = stated != null
                ? Mono.empty()
                : Mono.justOrEmpty(Optional.ofNullable(
                                call.path("Options").path(CONTAINER).textValue()))
                        .switchIfEmpty(identifyCaller(subnet));
        return awaitBlockIn(subnet)
                .then(caller.singleOptional())
                .flatMap(name -> loop.inTransaction(transaction -> transaction.updateAndGet(handler ->
                        handler.claimAddress(subnet, pool.subList(1, pool.size()), stated, name.orElse(null)))))
                .delayUntil(address -> awaitEtcdClaim(address.address()));
    }

    Mono<Map<String, ?>> releaseAddress(JsonNode call) {
        return release(CallFields.address(call.path("Address")).map(Cidr::of));
    }

    /** A container may start as soon as docker network create has returned. */
    private Mono<Boolean> awaitBlockIn(Cidr subnet) {
        return loop.report()
                        .filter(report -> report.inventory().policy().cluster() != null)
                        .isEmpty()
                ? Mono.empty()
                : loop.inTransaction(transaction -> transaction.updateAndGet(handler -> handler.awaitsBlockIn(subnet)))
                        .filter(waiting -> !waiting)
                        .repeatWhenEmpty(tries -> tries.take(TRIES).delayElements(PAUSE))
                        .switchIfEmpty(Mono.error(() -> new BadInputException(
                                "this host has no part of " + subnet + " yet",
                                "see the network's problem in netmoor status")));
    }

    /** Waits until etcd confirms this host's claim on an address that another host could also allocate. */
    private Mono<Boolean> awaitEtcdClaim(IpAddress address) {
        Mono<Boolean> refusal = release(Optional.of(Cidr.of(address)))
                .then(Mono.error(() -> new BadInputException(
                        "etcd did not grant " + address + " to this host",
                        "check that etcd is reachable and that no other host uses the address, and try again")));
        return loop.report()
                        .filter(report -> report.inventory().policy().cluster() != null)
                        .isEmpty()
                ? Mono.empty()
                : loop.inTransaction(transaction -> transaction.updateAndGet(handler -> handler.isSafe(address)))
                        .filter(safe -> safe)
                        .repeatWhenEmpty(tries -> tries.take(TRIES).delayElements(PAUSE))
                        .switchIfEmpty(refusal);
    }

    /**
     * The lookup is slow, so it runs only if some container has a sticky address on this network that is now unused.
     */
    private Mono<String> identifyCaller(Cidr subnet) {
        return loop.inTransaction(DriverTransaction::pass)
                .flatMap(report -> Mono.justOrEmpty(report.dockerState().networks().stream()
                                .filter(network -> network.blocks().contains(subnet)
                                        || network.reach().contains(subnet))
                                .findFirst())
                        .flatMap(network -> {
                            Set<IpAddress> inUse =
                                    report.dockerState().byAddress().keySet();
                            Set<String> returning = IpAllocator.stickyAddressesIn(report.inventory()).stream()
                                    .filter(sticky ->
                                            network.subnetOf(sticky.address()).isPresent()
                                                    && !inUse.contains(sticky.address()))
                                    .map(DriverState.StickyAddress::container)
                                    .collect(Collectors.toSet());
                            Set<String> served = report.dockerState().containers().stream()
                                    .filter(container -> container.endpoints().stream()
                                            .anyMatch(endpoint ->
                                                    endpoint.networkId().equals(network.id())))
                                    .map(Container::id)
                                    .collect(Collectors.toSet());
                            return returning.isEmpty() ? Mono.empty() : callers.starting(network, returning, served);
                        }));
    }

    private Mono<Map<String, ?>> release(Optional<Cidr> block) {
        return loop.inTransaction(transaction -> {
            block.ifPresent(claimed -> transaction.update(handler -> handler.release(claimed)));
            return Map.of();
        });
    }

    /**
     * Returns nothing if netmoor is to choose. An unparsable value is rejected, or the caller would get a different
     * subnet.
     */
    private static Optional<Cidr> statedBlock(JsonNode value) {
        return stated(value)
                .map(text -> CallFields.block(text)
                        .orElseThrow(() -> new BadInputException(
                                Text.quoted(text) + " is not a subnet", "write one like 10.40.0.0/24")));
    }

    private static Optional<IpAddress> statedAddress(JsonNode value) {
        return stated(value).map(text -> CallFields.address(value).orElseGet(() -> IpAddress.parse(text)));
    }

    private static Optional<String> stated(JsonNode value) {
        return Optional.of(value.asText("")).filter(text -> !text.isEmpty());
    }

    private static List<Cidr> poolOf(JsonNode call) {
        return Stream.of(call.path("PoolID").asText().split(" "))
                .map(Cidr::parse)
                .toList();
    }
}
