package dev.netmoor.reconciler.source.docker;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.CreatedProcess;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Learns what it can about a container that dockerd is starting, so that its settings precede its first instruction. */
final class StartReader {
    /** On a host with this many containers, dockerd takes longer to describe a network than netmoor a container. */
    private static final int MANY_CONTAINERS = 64;

    /** Even there, the firewall waits no longer than this for the description of the whole container. */
    private static final Duration PROMPT_DESCRIPTION = Duration.ofMillis(5);

    private final EngineApi api;
    private final DockerCache cache;
    private final Supplier<DriverState> driverState;
    private volatile @Nullable Path containersDirectory;

    StartReader(EngineApi api, DockerCache cache, Supplier<DriverState> driverState) {
        this.api = api;
        this.cache = cache;
        this.driverState = driverState;
    }

    /** dockerd is slow to name its directory, so this asks before a container starts. */
    Mono<Void> prepare() {
        return containersDirectory == null && api.createsProcessBeforeConnecting()
                ? api.containersDirectory()
                        .doOnNext(path -> containersDirectory = path)
                        .onErrorComplete()
                        .then()
                : Mono.empty();
    }

    /** Handles a connect event. The address alone suffices for the firewall, and the other settings need a description. */
    Mono<Void> onConnect(String id, String network, PendingStart start, Runnable publish) {
        Map<String, Instant> connections = start.connections();
        Mono<?> whole = Mono.justOrEmpty(containersDirectory)
                .publishOn(api.transport().blocking())
                .flatMap(directory -> Mono.justOrEmpty(describe(directory.resolve(id), id, connections)))
                .doOnNext(running -> start.describe(running, connections))
                .doOnNext(running -> publish.run())
                .cache();
        Mono<Boolean> isDescribed = cache.size() < MANY_CONTAINERS
                ? Mono.just(false)
                : whole.timeout(PROMPT_DESCRIPTION, Mono.empty()).hasElement();
        Mono<Void> address = isDescribed
                .filter(described -> !described)
                .flatMap(missing -> endpointOf(id, network))
                .doOnNext(start::add)
                .doOnNext(endpoint -> publish.run())
                .then();
        return Mono.when(address, whole);
    }

    /** Returns nothing whenever there is a doubt. The inspect reports the container a moment later in any case. */
    private Optional<Container> describe(Path directory, String id, Map<String, Instant> connections) {
        try {
            ContainerFiles files = ContainerFiles.in(directory);
            // netmoor's runtime brings a description of its own, and the processes of other runtimes are not known.
            if (!files.usesPlainRunc() || !files.hasOwnNetwork() || !files.hasOwnPidNamespace()) {
                return Optional.empty();
            }
            List<Network> networks = files.networksAmong(cache.networks()).orElse(List.of());
            Optional<Container> known = cache.container(id);
            // dockerd refuses to connect a further network if one of netmoor's routes covers its subnet.
            boolean isConnected =
                    !networks.isEmpty() && networks.stream().allMatch(network -> connections.containsKey(network.id()));
            if (!isConnected || known.isEmpty()) {
                return Optional.empty();
            }
            return CreatedProcess.find(id)
                    // An event that arrives late can belong to the container's previous run.
                    .filter(process -> process.existedAt(Collections.min(connections.values())))
                    .flatMap(process -> Optional.of(ContainerDescriber.describe(
                                    files, process.pid(), known.get().imageLabels(), networks, driverState.get()))
                            .filter(running -> running.endpoints().size() == networks.size())
                            // A container that runs could have given itself the address of another.
                            .filter(running -> process.awaitsStart()));
        } catch (DockerException | ActuatorException unreadable) {
            return Optional.empty();
        }
    }

    /** The network shows a container's address before its first process runs, which is when the firewall needs it. */
    private Mono<Endpoint> endpointOf(String id, String network) {
        return api.network(network)
                .map(reply -> reply.path("Containers").path(id))
                .map(member -> Endpoint.of(
                        network,
                        null,
                        Stream.of("IPv4Address", "IPv6Address")
                                .flatMap(field -> JsonFields.address(member.path(field)).stream())
                                .toList()))
                .filter(endpoint -> !endpoint.addresses().isEmpty())
                .onErrorComplete();
    }
}
