package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.HostFacts;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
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
record StatedRoute(
        Stated<?> item,
        Cidr destination,
        Exit exit,
        @Nullable Gateway gateway) {
    /** Where the packets are meant to go, whether or not they can now. */
    enum Exit {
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
            @Nullable Member container,
            @Nullable Way way) {
        static Gateway at(IpAddress address) {
            return new Gateway(address, null, null);
        }

        /** On a routed network every packet goes to the host, so nothing there can be a next hop. */
        boolean isOnRoutedNetwork() {
            return way != null && requireNonNull(way.from()).network().is(Fabric.Type.ROUTED);
        }
    }

    /** In the order of the items, of which the first wins. */
    static List<StatedRoute> allOf(Member member, Roster roster) {
        List<StatedRoute> routes = new ArrayList<>();
        List<StatedRoute> otherFamilies = new ArrayList<>();
        for (Stated<?> item : member.settings().items()) {
            if (item.setting() instanceof Setting.DeadEnd deadEnd) {
                routes.add(new StatedRoute(item, deadEnd.destination(), Exit.NOWHERE, null));
            } else if (item.setting() instanceof Setting.RouteVia via) {
                Exit exit = isHost(via.gateway(), member, roster) ? Exit.HOST : Exit.NEIGHBOR;
                for (Cidr destination : destinationsOf(via)) {
                    if (!(via.gateway() instanceof Peer.Addresses address)
                            || address.block().family() == destination.family()) {
                        Gateway gateway = gateway(via.gateway(), destination.family(), member, roster)
                                .orElse(null);
                        routes.add(new StatedRoute(item, destination, exit, gateway));
                    } else if (exit == Exit.NEIGHBOR) {
                        otherFamilies.add(new StatedRoute(item, destination, exit, null));
                    }
                }
            }
        }
        // A gateway that has one family does not leave the other to Docker's default route, unless an item says so.
        for (StatedRoute closed : otherFamilies) {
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

    private static boolean isHost(Peer gateway, Member member, Roster roster) {
        if (!(gateway instanceof Peer.Addresses addresses)) {
            return gateway == Peer.Keyword.HOST;
        }
        IpAddress address = addresses.block().network();
        return roster.bridgedSeats(member).stream()
                .anyMatch(seat -> roster.gateway(seat).equals(Optional.of(address))
                        || addressesOf(
                                        seat.network().bridge(),
                                        roster.inventory().host())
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

    private static Optional<Gateway> gateway(Peer peer, Family family, Member member, Roster roster) {
        if (peer == Peer.Keyword.HOST) {
            return roster.bridgedSeat(member, family).flatMap(roster::gateway).map(Gateway::at);
        }
        if (peer instanceof Peer.Addresses addresses) {
            IpAddress address = addresses.block().network();
            return among(roster.everyone().stream().filter(other -> has(other, address)), family, member, roster)
                    .filter(gateway -> gateway.address.equals(address))
                    .findFirst()
                    .or(() -> Optional.of(Gateway.at(address)));
        }
        return among(roster.peers().find(peer, member).stream(), family, member, roster)
                .min(Comparator.comparing(Gateway::isOnRoutedNetwork)
                        .thenComparing(
                                gateway -> !requireNonNull(gateway.container).isHealthy()));
    }

    private static boolean has(Member member, IpAddress address) {
        return member.container().endpoints().stream()
                .anyMatch(endpoint -> endpoint.addresses().contains(address));
    }

    private static Stream<Gateway> among(Stream<Member> candidates, Family family, Member member, Roster roster) {
        return candidates
                .filter(candidate -> !candidate.name().equals(member.name()))
                .flatMap(candidate -> Way.onSharedNetworks(member, candidate, family, roster)
                        .map(way -> new Gateway(way.address(), candidate, way)));
    }
}
