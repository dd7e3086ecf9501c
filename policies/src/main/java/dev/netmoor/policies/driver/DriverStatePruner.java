package dev.netmoor.policies.driver;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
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

/** Takes from the {@link DriverState} what Docker's own lists have caught up with, and what Docker never came back for. */
public final class DriverStatePruner {
    /** Far longer than Docker takes from one call to the next. */
    static final Duration GRACE = Duration.ofMinutes(2);

    private static final int MOST_HABITS = 1024;

    private DriverStatePruner() {}

    /**
     * Returns what is left.
     *
     * @param current whether Docker answers, so that what its lists lack does not exist
     */
    public static DriverState of(DriverState registry, DockerState dockers, boolean current, Instant now) {
        if (registry.networks().isEmpty()
                && registry.pendingAllocations().isEmpty()
                && registry.endpoints().isEmpty()) {
            return registry;
        }
        Predicate<Instant> overdue = since -> current && since.plus(GRACE).isBefore(now);
        Set<String> networks = dockers.networks().stream().map(Network::id).collect(Collectors.toSet());
        Set<Cidr> subnets = dockers.networks().stream()
                .flatMap(network -> network.blocks().stream())
                .collect(Collectors.toSet());
        Set<String> endpoints = dockers.containers().stream()
                .filter(Container::isRunning)
                .flatMap(container -> container.endpoints().stream())
                .map(Endpoint::id)
                .collect(Collectors.toSet());
        return new DriverState(
                registry.networks().stream()
                        .filter(entry -> networks.contains(entry.network().id()) || !overdue.test(entry.since()))
                        .toList(),
                registry.pendingAllocations().stream()
                        .filter(claim -> !subnets.contains(claim.block()) && !overdue.test(claim.since()))
                        .toList(),
                registry.endpoints().stream()
                        .flatMap(arrival -> next(
                                arrival,
                                endpoints.contains(arrival.endpoint().id()),
                                overdue.test(arrival.since()),
                                now)
                                .stream())
                        .toList(),
                registry.stickyAddresses());
    }

    private static Optional<DriverState.DriverEndpoint> next(
            DriverState.DriverEndpoint arrival, boolean shown, boolean overdue, Instant now) {
        return switch (arrival.endpoint().stage()) {
            case CREATED, OFFERED, TAKEN ->
                shown
                        ? Optional.of(arrival.at(Endpoint.Stage.PRESENT, now))
                        : Optional.of(arrival).filter(waiting -> !overdue);
            case PRESENT -> Optional.of(arrival).filter(running -> shown);
            // An answer from before its deletion may still be on its way.
            case LEAVING, GONE, REMOTE -> Optional.of(arrival).filter(going -> shown || !overdue);
        };
    }

    /** Notes the addresses that containers have on netmoor's networks. The engine has all of those in it. */
    public static DriverState learning(DriverState registry, DockerState engine) {
        Map<String, Network> own = engine.networks().stream()
                .filter(network ->
                        network.driverConfig() != null && network.driverConfig().ownAddresses())
                .collect(Collectors.toMap(Network::id, network -> network));
        if (own.isEmpty()) {
            return registry;
        }
        Set<DriverState.StickyAddress> habits = new LinkedHashSet<>(registry.stickyAddresses());
        engine.containers().stream()
                .filter(Container::isRunning)
                .forEach(container -> container.endpoints().stream()
                        .filter(endpoint -> own.containsKey(endpoint.networkId()))
                        .forEach(endpoint -> endpoint.addresses().stream()
                                .map(address -> new DriverState.StickyAddress(container.name(), address))
                                .filter(habit -> !habits.contains(habit))
                                .forEachOrdered(habit -> {
                                    Network network = requireNonNull(own.get(endpoint.networkId()));
                                    habits.removeIf(old -> old.address().equals(habit.address())
                                            || (old.container().equals(habit.container())
                                                    && old.address().family()
                                                            == habit.address().family()
                                                    && network.subnetOf(old.address())
                                                            .isPresent()));
                                    habits.add(habit);
                                })));
        Set<IpAddress> inUse = habits.size() > MOST_HABITS ? engine.byAddress().keySet() : Set.of();
        habits.stream()
                .filter(habit -> !inUse.contains(habit.address()))
                .limit(Math.max(0, habits.size() - MOST_HABITS))
                .toList()
                .forEach(habits::remove);
        return new DriverState(
                registry.networks(), registry.pendingAllocations(), registry.endpoints(), List.copyOf(habits));
    }
}
