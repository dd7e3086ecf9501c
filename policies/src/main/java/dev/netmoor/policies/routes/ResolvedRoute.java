package dev.netmoor.policies.routes;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an item of a container's {@code routes} comes to for one destination, with the gateways that run now.
 *
 * @param gateway null for a dead end, and while there is no gateway
 */
public record ResolvedRoute(
        SourcedSetting<?> item,
        Cidr destination,
        Exit exit,
        @Nullable Gateway gateway) {
    /** Where the packets are meant to go, whether or not they can now. */
    public enum Exit {
        HOST,
        NEIGHBOR,
        NOWHERE
    }

    /**
     * The next hop.
     *
     * @param container null if no container on a shared network has that address
     * @param way likewise
     */
    record Gateway(
            IpAddress address,
            @Nullable ResolvedContainer container,
            @Nullable PeerPath way) {
        static Gateway at(IpAddress address) {
            return new Gateway(address, null, null);
        }

        /** On a routed network every packet goes to the host, so nothing there can be a next hop. */
        boolean isOnRoutedNetwork() {
            return way != null && requireNonNull(way.from()).network().is(DriverConfig.Type.ROUTED);
        }
    }

    /** In the order of the items, of which the first wins. */
    public static List<ResolvedRoute> allOf(ResolvedContainer member, Topology topology) {
        List<ResolvedRoute> routes = new ArrayList<>();
        List<ResolvedRoute> otherFamilies = new ArrayList<>();
        for (SourcedSetting<?> item : member.settings().items()) {
            if (item.setting() instanceof Setting.DeadEnd deadEnd) {
                routes.add(new ResolvedRoute(item, deadEnd.destination(), Exit.NOWHERE, null));
            } else if (item.setting() instanceof Setting.RouteVia via) {
                Exit exit = isHost(via.gateway(), member, topology) ? Exit.HOST : Exit.NEIGHBOR;
                for (Cidr destination : destinationsOf(via)) {
                    if (!(via.gateway() instanceof Peer.Addresses address)
                            || address.block().family() == destination.family()) {
                        Gateway gateway = gateway(via.gateway(), destination.family(), member, topology)
                                .orElse(null);
                        routes.add(new ResolvedRoute(item, destination, exit, gateway));
                    } else if (exit == Exit.NEIGHBOR) {
                        otherFamilies.add(new ResolvedRoute(item, destination, exit, null));
                    }
                }
            }
        }
        // A gateway that has one family does not leave the other to Docker's default route, unless an item says so.
        for (ResolvedRoute closed : otherFamilies) {
            if (routes.stream().noneMatch(route -> route.destination.equals(closed.destination))) {
                routes.add(closed);
            }
        }
        return routes;
    }

    static List<Cidr> destinationsOf(Setting.RouteVia via) {
        return via.destination() != null
                ? List.of(via.destination())
                : Stream.of(Family.values()).map(Cidr::everything).toList();
    }

    /**
     * A default route is written as its two halves, which win by being longer. Docker's own stays, so there is nothing
     * to put back. The price is that dockerd refuses to connect the running container to another network.
     */
    static List<Cidr> parts(Cidr destination) {
        return destination.length() == 0 ? destination.halves() : List.of(destination);
    }

    /** Empty unless packets can be sent there. */
    Optional<Gateway> usableGateway() {
        return Optional.ofNullable(gateway).filter(found -> !found.isOnRoutedNetwork());
    }

    private static boolean isHost(Peer gateway, ResolvedContainer member, Topology topology) {
        if (!(gateway instanceof Peer.Addresses addresses)) {
            return gateway == Peer.Keyword.HOST;
        }
        IpAddress address = addresses.block().network();
        return topology.routableAddresses(member).stream()
                .anyMatch(seat -> topology.gateway(seat).equals(Optional.of(address))
                        || addressesOf(
                                        seat.network().bridge(),
                                        topology.inventory().host())
                                .anyMatch(address::equals));
    }

    /** Link-local addresses are not among the facts. A bridge has one from its MAC, and older engines add another. */
    private static Stream<IpAddress> addressesOf(@Nullable String bridge, HostFacts host) {
        Stream<IpAddress> linkLocal = host.devices().stream()
                .filter(device -> device.name().equals(bridge))
                .flatMap(device -> Stream.ofNullable(device.mac()))
                .flatMap(mac -> Stream.of(mac.linkLocal(), IpAddress.parse("fe80::1")));
        return Stream.concat(
                host.addresses().stream()
                        .filter(own -> own.device().equals(bridge))
                        .map(Address::address),
                linkLocal);
    }

    private static Optional<Gateway> gateway(Peer peer, Family family, ResolvedContainer member, Topology topology) {
        if (peer == Peer.Keyword.HOST) {
            return topology.routableAddress(member, family)
                    .flatMap(topology::gateway)
                    .map(Gateway::at);
        }
        if (peer instanceof Peer.Addresses addresses) {
            IpAddress address = addresses.block().network();
            return among(
                            topology.allContainers().stream().filter(other -> has(other, address)),
                            family,
                            member,
                            topology)
                    .filter(gateway -> gateway.address.equals(address))
                    .findFirst()
                    .or(() -> Optional.of(Gateway.at(address)));
        }
        return among(topology.peers().find(peer, member).stream(), family, member, topology)
                .min(Comparator.comparing(Gateway::isOnRoutedNetwork)
                        .thenComparing(
                                gateway -> !requireNonNull(gateway.container).isHealthy()));
    }

    private static boolean has(ResolvedContainer member, IpAddress address) {
        return member.container().endpoints().stream()
                .anyMatch(endpoint -> endpoint.addresses().contains(address));
    }

    private static Stream<Gateway> among(
            Stream<ResolvedContainer> candidates, Family family, ResolvedContainer member, Topology topology) {
        return candidates
                .filter(candidate -> !candidate.name().equals(member.name()))
                .flatMap(candidate -> PeerPath.onSharedNetworks(member, candidate, family, topology)
                        .map(way -> new Gateway(way.address(), candidate, way)));
    }
}
