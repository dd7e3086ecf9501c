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
import dev.netmoor.policies.topology.EndpointAddress;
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
 * One item of a container's {@code routes} for one destination, with the gateway that runs now.
 *
 * @param gateway null for a route that drops, and while there is no gateway
 */
record ResolvedRoute(
        SourcedSetting<?> item,
        Cidr destination,
        Exit exit,
        @Nullable Gateway gateway) {

    /** Where the packets are meant to go, whether or not they can go there now. */
    enum Exit {
        HOST,
        NEIGHBOR,
        NOWHERE
    }

    /**
     * The next hop.
     *
     * @param container null if no container on a shared network has the address
     * @param path null if the container is null
     */
    record Gateway(
            IpAddress address,
            @Nullable ResolvedContainer container,
            @Nullable PeerPath path) {
        static Gateway at(IpAddress address) {
            return new Gateway(address, null, null);
        }

        /** On a routed network every packet goes to the host, so no container there can be a next hop. */
        boolean isOnRoutedNetwork() {
            return path != null && requireNonNull(path.from()).network().is(DriverConfig.Type.ROUTED);
        }
    }

    /** Returns the routes in the order of the items. For equal destinations the first wins. */
    static List<ResolvedRoute> allOf(ResolvedContainer client, Topology topology) {
        List<ResolvedRoute> routes = new ArrayList<>();
        List<ResolvedRoute> otherFamilies = new ArrayList<>();
        for (SourcedSetting<?> item : client.settings().items()) {
            if (item.setting() instanceof Setting.DropRoute dropRoute) {
                routes.add(new ResolvedRoute(item, dropRoute.destination(), Exit.NOWHERE, null));
            } else if (item.setting() instanceof Setting.RouteVia via) {
                Exit exit = isHost(via.gateway(), client, topology.inventory().host()) ? Exit.HOST : Exit.NEIGHBOR;
                for (Cidr destination : destinationsOf(via)) {
                    if (!(via.gateway() instanceof Peer.Addresses address)
                            || address.block().family() == destination.family()) {
                        Gateway gateway = gatewayOf(via.gateway(), destination.family(), client, topology)
                                .orElse(null);
                        routes.add(new ResolvedRoute(item, destination, exit, gateway));
                    } else if (exit == Exit.NEIGHBOR) {
                        otherFamilies.add(new ResolvedRoute(item, destination, exit, null));
                    }
                }
            }
        }
        // A gateway that has one IP family does not leave the other to Docker's default route, unless an item says so.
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
     * A default route is written as its two halves, which win because they are longer. Docker's own default route stays,
     * so there is nothing to restore. In return, dockerd refuses to connect the running container to another network.
     */
    static List<Cidr> prefixes(Cidr destination) {
        return destination.length() == 0 ? destination.halves() : List.of(destination);
    }

    /** Returns nothing unless packets can be sent to the gateway. */
    Optional<Gateway> usableGateway() {
        return Optional.ofNullable(gateway).filter(found -> !found.isOnRoutedNetwork());
    }

    private static boolean isHost(Peer gateway, ResolvedContainer client, HostFacts host) {
        if (!(gateway instanceof Peer.Addresses addresses)) {
            return gateway == Peer.Keyword.HOST;
        }
        IpAddress ip = addresses.block().network();
        return client.routableAddresses().stream()
                .anyMatch(address -> ip.equals(address.gatewayIp())
                        || addressesOf(address.network().bridge(), host).anyMatch(ip::equals));
    }

    /** The inventory has no link-local addresses. A bridge derives one from its MAC, and older engines add fe80::1. */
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

    private static Optional<Gateway> gatewayOf(Peer peer, Family family, ResolvedContainer client, Topology topology) {
        if (peer == Peer.Keyword.HOST) {
            return client.routableAddress(family)
                    .flatMap(EndpointAddress::gateway)
                    .map(Gateway::at);
        }
        if (peer instanceof Peer.Addresses addresses) {
            IpAddress address = addresses.block().network();
            return among(topology.allContainers().stream().filter(other -> has(other, address)), family, client)
                    .filter(gateway -> gateway.address.equals(address))
                    .findFirst()
                    .or(() -> Optional.of(Gateway.at(address)));
        }
        return among(topology.peers().find(peer, client).stream(), family, client)
                .min(Comparator.comparing(Gateway::isOnRoutedNetwork)
                        .thenComparing(
                                gateway -> !requireNonNull(gateway.container).isHealthy()));
    }

    private static boolean has(ResolvedContainer container, IpAddress address) {
        return container.docker().endpoints().stream()
                .anyMatch(endpoint -> endpoint.addresses().contains(address));
    }

    private static Stream<Gateway> among(
            Stream<ResolvedContainer> candidates, Family family, ResolvedContainer client) {
        return candidates
                .filter(candidate -> !candidate.name().equals(client.name()))
                .flatMap(candidate -> PeerPath.onSharedNetworks(client, candidate, family)
                        .map(path -> new Gateway(path.address(), candidate, path)));
    }
}
