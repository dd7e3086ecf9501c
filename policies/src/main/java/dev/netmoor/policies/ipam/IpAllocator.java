package dev.netmoor.policies.ipam;

import com.google.common.collect.Streams;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.addresses.FirstFit;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives out addresses, each at most once. Not thread-safe. */
public final class IpAllocator {
    private final Map<IpAddress, String> holders = new HashMap<>();
    private final List<DriverState.StickyAddress> stickyAddresses;
    private final @Nullable Membership membership;

    /** The Docker state must include every endpoint whose address is in use */
    public IpAllocator(DockerState docker, Inventory inventory) {
        DriverState driverState = inventory.driverState();
        stickyAddresses = stickyAddressesIn(inventory);
        membership = Membership.of(inventory).orElse(null);
        inventory.cluster().all(ClusterRecord.AddressClaim.class).stream()
                .filter(addressClaim -> membership != null
                        && addressClaim.active()
                        && !addressClaim.node().equals(membership.name()))
                .forEach(addressClaim ->
                        holders.put(addressClaim.address(), addressClaim.container() + " on " + addressClaim.node()));
        driverState.pendingAllocations().stream()
                .map(DriverState.PendingAllocation::block)
                .filter(Cidr::isOneAddress)
                .forEach(claim -> holders.put(claim.network(), "a container that is starting"));
        driverState.endpoints().stream()
                .map(DriverState.DriverEndpoint::endpoint)
                .filter(endpoint -> endpoint.stage() != Endpoint.Stage.GONE)
                .forEach(endpoint -> endpoint.addresses()
                        .forEach(address -> holders.put(address, "a container that is starting or stopping")));
        inventory.host().addresses().forEach(address -> holders.put(address.address(), "the host"));
        docker.byAddress().forEach((address, container) -> holders.put(address, container.name()));
    }

    /** The addresses that names have had, on this host or in its cluster. Those in etcd take precedence and come first. */
    public static List<DriverState.StickyAddress> stickyAddressesIn(Inventory inventory) {
        ClusterState cluster = inventory.cluster();
        return Stream.concat(
                        cluster.all(ClusterRecord.AddressClaim.class).stream()
                                .filter(addressClaim -> !addressClaim.network().isEmpty())
                                .map(addressClaim -> new DriverState.StickyAddress(
                                        addressClaim.container(), addressClaim.address())),
                        inventory.driverState().stickyAddresses().stream()
                                .filter(sticky -> !cluster.records()
                                        .containsKey(ClusterRecord.AddressClaim.keyOf(sticky.address()))))
                .toList();
    }

    /** Throws {@link BadInputException} unless a container may ask for that address. It may ask for a reserved one. */
    public IpAddress take(Network network, IpAddress address, String holder) {
        obstacle(network, address).or(() -> clusterObstacle(network, address)).ifPresent(reason -> {
            throw new BadInputException(address + " " + reason, "choose another address");
        });
        holders.put(address, holder);
        return address;
    }

    /** Returns whether the present holder can keep the address. */
    public boolean keep(Network network, IpAddress address, String holder) {
        boolean free = obstacle(network, address).isEmpty();
        if (free) {
            holders.put(address, holder);
        }
        return free;
    }

    /** Whether no other host can be using the address. If the address can move between hosts, etcd must confirm that. */
    public boolean isSafe(Network network, IpAddress address) {
        return membership == null || membership.isSafe(network, address);
    }

    /**
     * Returns the address that this name had, or else one that no name had, or else the one that has been unused longest.
     *
     * @param container null if it is not known who asks
     * @throws BadInputException if none is left
     */
    public IpAddress choose(Network network, Family family, @Nullable String container) {
        List<Cidr> spaces = spacesOf(network, family);
        List<Cidr> reserved = network.driverConfig() == null
                ? List.of()
                : network.driverConfig().reserved();
        Predicate<IpAddress> inSpaces = address -> spaces.stream().anyMatch(space -> space.contains(address));
        List<DriverState.StickyAddress> usable = stickyAddresses.stream()
                .filter(sticky -> sticky.address().family() == family
                        && (network.letsAddressesMove() || inSpaces.test(sticky.address()))
                        && reserved.stream().noneMatch(block -> block.contains(sticky.address()))
                        && obstacle(network, sticky.address())
                                .or(() -> clusterObstacle(network, sticky.address()))
                                .isEmpty())
                .toList();
        Supplier<List<Cidr>> obstacles = () -> Stream.concat(
                        reserved.stream(),
                        Streams.concat(
                                        holders.keySet().stream(),
                                        unusable(network).stream(),
                                        stickyAddresses.stream().map(DriverState.StickyAddress::address))
                                .map(Cidr::of))
                .toList();
        IpAddress address = usable.stream()
                .filter(sticky -> sticky.container().equals(container))
                .map(DriverState.StickyAddress::address)
                .findFirst()
                .or(() -> spaces.stream()
                        .flatMap(space -> FirstFit.within(space, family.bits(), obstacles.get()).stream())
                        .map(Cidr::network)
                        .findFirst())
                .or(() -> usable.stream()
                        .map(DriverState.StickyAddress::address)
                        .filter(inSpaces)
                        .findFirst())
                .orElseThrow(() -> new BadInputException(
                        "the network " + network.name() + " has no " + family + " address left in " + spaces,
                        "stop a container on it, or give it another subnet or a larger range"));
        holders.put(address, Objects.requireNonNullElse(container, "a container that is starting"));
        return address;
    }

    private Optional<String> obstacle(Network network, IpAddress address) {
        if (network.subnetOf(address).isEmpty()) {
            return Optional.of("is in no subnet of the network " + network.name());
        }
        if (unusable(network).contains(address)) {
            return Optional.of("is the gateway, the host's or an end of its subnet");
        }
        return Optional.ofNullable(holders.get(address)).map(holder -> "is taken by " + holder);
    }

    private Optional<String> clusterObstacle(Network network, IpAddress address) {
        if (membership == null || !network.letsAddressesMove()) {
            return Optional.empty();
        }
        if (!membership.mayAskFor(network, address)) {
            return Optional.of(
                    "is in another host's part of " + network.name() + ", and not in the first, which all may use");
        }
        boolean needsEtcd = membership.addressClaim(address).isPresent() || !membership.isSafe(network, address);
        return needsEtcd && !membership.cluster().current()
                ? Optional.of("could be in use on another host, and etcd does not answer")
                : Optional.empty();
    }

    private static List<Cidr> spacesOf(Network network, Family family) {
        List<Cidr> ranges = network.driverConfig() == null
                ? List.of()
                : network.driverConfig().ranges();
        return network.blocks().stream()
                .filter(block -> block.family() == family)
                .flatMap(block -> {
                    List<Cidr> own = ranges.stream().filter(block::contains).toList();
                    return own.isEmpty() ? Stream.of(block) : own.stream();
                })
                .toList();
    }

    private static Set<IpAddress> unusable(Network network) {
        Set<IpAddress> unusable = new HashSet<>(
                network.driverConfig() == null
                        ? List.of()
                        : network.driverConfig().hostAddresses());
        for (Network.Subnet subnet : network.subnets()) {
            unusable.addAll(List.of(subnet.block().network(), subnet.block().last(), subnet.gatewayOrFirst()));
        }
        return unusable;
    }
}
