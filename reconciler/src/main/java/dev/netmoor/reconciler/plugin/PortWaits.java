package dev.netmoor.reconciler.plugin;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.reconciler.cloud.CloudSyncer;
import dev.netmoor.reconciler.loop.DriverTransaction;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Holds Docker's calls for a neutron network until Neutron has done its part. Each completes empty for any other network. */
record PortWaits(Loop loop, CloudSyncer neutron) {
    private static final Duration PAUSE = Duration.ofMillis(100);

    /** dockerd gives up on a call after 30 s. */
    private static final Duration PATIENCE = Duration.ofSeconds(25);

    Mono<Address> addressOfNewPort(Cidr subnet, @Nullable IpAddress stated) {
        return neutronNetwork(network -> network.blocks().contains(subnet))
                .flatMap(network -> claimPort(subnet, stated));
    }

    private Mono<Address> claimPort(Cidr subnet, @Nullable IpAddress stated) {
        String name = Marks.NAME + "-" + UUID.randomUUID();
        return loop.inTransaction(transaction -> {
                    Optional<Network> network =
                            transaction.updateAndGet(handler -> handler.claimPort(subnet, stated, name));
                    transaction.pass();
                    return network;
                })
                .flatMap(Mono::justOrEmpty)
                .flatMap(network -> await(
                                "Neutron has made no port",
                                name,
                                report -> report.inventory()
                                        .driverState()
                                        .neutron()
                                        .claimNamed(name)
                                        .map(NeutronState.Claim::port))
                        .map(port -> new Address("", port.address(), network.prefixLengthOf(port.address()))))
                .onErrorResume(
                        BadInputException.class,
                        refusal -> refuse(
                                refusal,
                                handler -> handler.updateNeutron(state ->
                                        state.without(claim -> claim.name().equals(name)))));
    }

    Mono<?> untilActive(String networkId, String endpointId) {
        return neutronNetwork(network -> network.id().equals(networkId))
                .flatMap(network -> untilActive(network, endpointId));
    }

    private Mono<?> untilActive(Network network, String endpointId) {
        return loop.inTransaction(DriverTransaction::pass)
                .flatMap(joined -> {
                    DriverState state = joined.inventory().driverState();
                    NeutronState.Port port = state.endpoint(endpointId)
                            .flatMap(known -> state.neutron().portOf(network, known.endpoint()))
                            .orElseThrow(() ->
                                    new BadInputException("its Neutron port is gone", "start the container again"));
                    return await(
                            "the Neutron port " + port.id() + " has not become active",
                            port.id(),
                            report -> neutron.lastRead()
                                    .filter(read -> read.isReady(port.id(), report.inventory(), report.desired())));
                })
                .onErrorResume(
                        BadInputException.class,
                        refusal -> refuse(refusal, handler -> handler.withdraw(endpointId, Endpoint.Stage.LEAVING)));
    }

    /** Fails as soon as a round that began after this call has met an outage, or a problem that names the port. */
    private <T> Mono<T> await(String lack, String port, Function<Report, Optional<T>> result) {
        long stale = neutron.rounds() + 1;
        return Mono.fromSupplier(() -> {
                    T found = loop.report().flatMap(result).orElse(null);
                    if (found == null) {
                        neutron.hurry();
                    }
                    if (found == null && neutron.rounds() > stale) {
                        Stream.concat(
                                        neutron.failures().stream(),
                                        neutron.problems().stream()
                                                .filter(problem ->
                                                        problem.cause().contains(port)))
                                .filter(problem -> problem.isError()
                                        && (neutron.lastRead().isEmpty()
                                                || problem.cause().contains(port)))
                                .findFirst()
                                .ifPresent(problem -> {
                                    throw new BadInputException(problem.cause(), problem.cure());
                                });
                    }
                    return found;
                })
                .repeatWhenEmpty(tries -> tries.delayElements(PAUSE))
                .timeout(
                        PATIENCE,
                        Mono.error(() -> new BadInputException(
                                lack + " in " + PATIENCE.toSeconds() + " s",
                                "check that Neutron answers, and that its agent runs on this host")));
    }

    private <T> Mono<T> refuse(BadInputException refusal, Consumer<DriverCallHandler> undo) {
        return loop.inTransaction(transaction -> {
                    transaction.update(undo);
                    return transaction.pass();
                })
                .then(Mono.error(refusal));
    }

    private Mono<Network> neutronNetwork(Predicate<Network> wanted) {
        return loop.reportWithoutDocker()
                .flatMapIterable(report -> report.dockerState().networks())
                .filter(network -> network.is(DriverConfig.Type.NEUTRON) && wanted.test(network))
                .next();
    }
}
