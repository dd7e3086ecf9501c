package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What dockerd has told netmoor's network and IPAM driver. Docker's own lists are authoritative, but they lag behind
 * the driver calls, and this state covers that delay.
 *
 * @param stickyAddresses the remembered addresses, oldest first
 */
public record DriverState(
        @JsonProperty("networks") List<DriverNetwork> networks,
        @JsonProperty("claims") List<PendingAllocation> pendingAllocations,
        @JsonProperty("arrivals") List<DriverEndpoint> endpoints,
        @JsonProperty("habits") List<StickyAddress> stickyAddresses,
        @JsonProperty("neutron") NeutronState neutron) {
    public static final DriverState EMPTY =
            new DriverState(List.of(), List.of(), List.of(), List.of(), NeutronState.EMPTY);

    public record DriverNetwork(
            @JsonProperty("network") Network network,
            @JsonProperty("deleted") boolean deleted,
            @JsonProperty("since") Instant since) {}

    /** A subnet or an address that was allocated but does not belong to a network or an endpoint yet. */
    public record PendingAllocation(
            @JsonProperty("block") Cidr block,
            @JsonProperty("since") Instant since) {}

    /**
     * An endpoint that dockerd created through the driver.
     *
     * @param container what is known of its container; null before the join, and again once Docker lists the container
     * @param delegatedRoutes routes that Docker added at netmoor's request, and which therefore lack netmoor's mark
     */
    public record DriverEndpoint(
            @JsonProperty("endpoint") Endpoint endpoint,
            @JsonProperty("container") @Nullable Container container,
            @JsonProperty("loans") List<Route> delegatedRoutes,
            @JsonProperty("since") Instant since) {
        public DriverEndpoint {
            delegatedRoutes = List.copyOf(delegatedRoutes);
        }

        public DriverEndpoint at(Endpoint.Stage stage, Instant now) {
            return new DriverEndpoint(
                    endpoint.at(stage), stage == Endpoint.Stage.TAKEN ? container : null, delegatedRoutes, now);
        }
    }

    /** An address that a container with this name had before and should get again. */
    public record StickyAddress(
            @JsonProperty("container") String container,
            @JsonProperty("address") IpAddress address) {}

    public DriverState {
        networks = List.copyOf(networks);
        pendingAllocations = List.copyOf(pendingAllocations);
        endpoints = List.copyOf(endpoints);
        stickyAddresses = List.copyOf(stickyAddresses);
        // Snapshots of the first release have nothing of Neutron.
        neutron = Objects.requireNonNullElse(neutron, NeutronState.EMPTY);
    }

    public DriverState with(NeutronState other) {
        return new DriverState(networks, pendingAllocations, endpoints, stickyAddresses, other);
    }

    public Optional<DriverEndpoint> endpoint(String endpointId) {
        return endpoints.stream()
                .filter(driverEndpoint -> driverEndpoint.endpoint().id().equals(endpointId))
                .findFirst();
    }

    /** Returns nothing for an endpoint on a neutron network whose port is not known. */
    public Optional<VethId> vethOf(Network network, Endpoint endpoint) {
        return network.is(DriverConfig.Type.NEUTRON)
                ? neutron.portOf(network, endpoint).map(NeutronState.Port::vethId)
                : Optional.of(endpoint.vethId());
    }

    public DriverState with(DriverNetwork entry) {
        return new DriverState(
                replacing(networks, entry, other -> other.network().id()),
                pendingAllocations,
                endpoints,
                stickyAddresses,
                neutron);
    }

    public DriverState with(PendingAllocation allocation) {
        return new DriverState(
                networks,
                replacing(pendingAllocations, allocation, PendingAllocation::block),
                endpoints,
                stickyAddresses,
                neutron);
    }

    public DriverState with(DriverEndpoint driverEndpoint) {
        return new DriverState(
                networks,
                pendingAllocations,
                replacing(endpoints, driverEndpoint, other -> other.endpoint().id()),
                stickyAddresses,
                neutron);
    }

    public DriverState withoutClaimsOn(Collection<Cidr> blocks) {
        return new DriverState(
                networks,
                pendingAllocations.stream()
                        .filter(allocation -> !blocks.contains(allocation.block()))
                        .toList(),
                endpoints,
                stickyAddresses,
                neutron);
    }

    private static <T> List<T> replacing(List<T> items, T item, Function<T, Object> key) {
        return Stream.concat(items.stream().filter(other -> !key.apply(other).equals(key.apply(item))), Stream.of(item))
                .toList();
    }
}
