package dev.netmoor.policies.driver;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Removes from the {@link DriverState} the entries that Docker's own lists now cover, and those that Docker abandoned. */
public final class DriverStatePruner {
    /** This is far longer than Docker takes from one call to the next. */
    static final Duration GRACE = Duration.ofMinutes(2);

    private static final int MAX_STICKY_ADDRESSES = 1024;

    private DriverStatePruner() {}

    /**
     * Returns what is left.
     *
     * @param current whether Docker answers, so that what its lists lack does not exist
     */
    public static DriverState of(DriverState driverState, DockerState docker, boolean current, Instant now) {
        if (driverState.networks().isEmpty()
                && driverState.pendingAllocations().isEmpty()
                && driverState.endpoints().isEmpty()
                && driverState.neutron().claims().isEmpty()) {
            return driverState;
        }
        Predicate<Instant> overdue = since -> current && since.plus(GRACE).isBefore(now);
        Set<String> networks = docker.networks().stream().map(Network::id).collect(Collectors.toSet());
        Set<Cidr> subnets = docker.networks().stream()
                .flatMap(network -> network.blocks().stream())
                .collect(Collectors.toSet());
        Set<String> endpoints = docker.containers().stream()
                .filter(Container::isRunning)
                .flatMap(container -> container.endpoints().stream())
                .map(Endpoint::id)
                .collect(Collectors.toSet());
        return new DriverState(
                driverState.networks().stream()
                        .filter(entry -> networks.contains(entry.network().id()) || !overdue.test(entry.since()))
                        .toList(),
                driverState.pendingAllocations().stream()
                        .filter(claim -> !subnets.contains(claim.block()) && !overdue.test(claim.since()))
                        .toList(),
                driverState.endpoints().stream()
                        .flatMap(driverEndpoint -> next(
                                driverEndpoint,
                                endpoints.contains(driverEndpoint.endpoint().id()),
                                overdue.test(driverEndpoint.since()),
                                now)
                                .stream())
                        .toList(),
                driverState.stickyAddresses(),
                driverState
                        .neutron()
                        .without(claim -> overdue.test(claim.since()) && !isInUse(claim, driverState, docker)));
    }

    private static boolean isInUse(NeutronState.Claim claim, DriverState driverState, DockerState docker) {
        NeutronState.Port port = claim.port();
        return port != null
                && Stream.concat(
                                driverState.endpoints().stream().map(DriverState.DriverEndpoint::endpoint),
                                docker.containers().stream()
                                        .filter(Container::isRunning)
                                        .flatMap(container -> container.endpoints().stream()))
                        .anyMatch(endpoint -> endpoint.addresses().contains(port.address()));
    }

    private static Optional<DriverState.DriverEndpoint> next(
            DriverState.DriverEndpoint driverEndpoint, boolean listed, boolean overdue, Instant now) {
        return switch (driverEndpoint.endpoint().stage()) {
            case CREATED, OFFERED, TAKEN ->
                listed
                        ? Optional.of(driverEndpoint.at(Endpoint.Stage.PRESENT, now))
                        : Optional.of(driverEndpoint).filter(waiting -> !overdue);
            case PRESENT -> Optional.of(driverEndpoint).filter(running -> listed);
            // An answer from before its deletion may still be on its way.
            case LEAVING, GONE, REMOTE -> Optional.of(driverEndpoint).filter(going -> listed || !overdue);
        };
    }

    /** Records the addresses that containers have on netmoor's networks, all of which {@code docker} must include. */
    public static DriverState withStickyAddresses(DriverState driverState, DockerState docker) {
        Map<String, Network> own = docker.networks().stream()
                .filter(network -> network.driverConfig() != null
                        && network.driverConfig().ownAddresses()
                        && !network.is(DriverConfig.Type.NEUTRON))
                .collect(Collectors.toMap(Network::id, network -> network));
        if (own.isEmpty()) {
            return driverState;
        }
        Set<DriverState.StickyAddress> stickyAddresses = new LinkedHashSet<>(driverState.stickyAddresses());
        docker.containers().stream()
                .filter(Container::isRunning)
                .forEach(container -> container.endpoints().stream()
                        .filter(endpoint -> own.containsKey(endpoint.networkId()))
                        .forEach(endpoint -> endpoint.addresses().stream()
                                .map(address -> new DriverState.StickyAddress(container.name(), address))
                                .filter(sticky -> !stickyAddresses.contains(sticky))
                                .forEachOrdered(sticky -> {
                                    Network network = requireNonNull(own.get(endpoint.networkId()));
                                    stickyAddresses.removeIf(old -> old.address()
                                                    .equals(sticky.address())
                                            || (old.container().equals(sticky.container())
                                                    && old.address().family()
                                                            == sticky.address().family()
                                                    && network.subnetOf(old.address())
                                                            .isPresent()));
                                    stickyAddresses.add(sticky);
                                })));
        Set<IpAddress> inUse = stickyAddresses.size() > MAX_STICKY_ADDRESSES
                ? docker.byAddress().keySet()
                : Set.of();
        stickyAddresses.stream()
                .filter(sticky -> !inUse.contains(sticky.address()))
                .limit(Math.max(0, stickyAddresses.size() - MAX_STICKY_ADDRESSES))
                .toList()
                .forEach(stickyAddresses::remove);
        return new DriverState(
                driverState.networks(),
                driverState.pendingAllocations(),
                driverState.endpoints(),
                List.copyOf(stickyAddresses),
                driverState.neutron());
    }
}
