package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Registry;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Interface;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Wire;
import dev.netmoor.model.settings.Setting;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A container's side of netmoor's own networks. What Docker has set up itself is left as it is, and made again by
 * netmoor if it goes.
 */
record InterfacesPolicy(Roster roster, Wishes wishes) {
    void wish() {
        Map<String, List<Route>> loans = roster.inventory().registry().arrivals().stream()
                .collect(Collectors.toMap(arrival -> arrival.endpoint().id(), Registry.Arrival::loans));
        for (Member member : roster.onOwnNetworks()) {
            Set<Family> routed = EnumSet.noneOf(Family.class);
            for (Endpoint endpoint : member.container().endpoints()) {
                roster.networkOf(endpoint)
                        .filter(network -> network.isOwn() && !new Uplinks(network, roster.inventory()).lacksParent())
                        .ifPresent(network -> {
                            Cause cause = causeOf(member, network);
                            loans.getOrDefault(endpoint.id(), List.of())
                                    .forEach(loan ->
                                            wishes.add(member.sandbox(), new Wanted(loan, cause, Wanted.Mode.ADOPT)));
                            wish(member, network, endpoint, routed, cause);
                        });
            }
        }
    }

    private void wish(Member member, Network network, Endpoint endpoint, Set<Family> routed, Cause cause) {
        Uplinks uplinks = new Uplinks(network, roster.inventory());
        Wire wire = endpoint.wire();
        Interface device = new Interface(
                wire,
                endpoint.ifname(),
                endpoint.mac(),
                uplinks.mtu(),
                true,
                endpoint.address(Family.IPV6).isPresent(),
                network.passesHost() ? null : uplinks.stacked(wire.parked(), endpoint.mac(), false));
        if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            wishes.add(member.sandbox(), new Wanted(device, cause, Wanted.Mode.KEEP));
            return;
        }
        wishes.want(member.sandbox(), device, cause);
        for (IpAddress address : endpoint.addresses()) {
            wishes.want(
                    member.sandbox(), new Address(wire.placeholder(), address, network.prefixLengthOf(address)), cause);
            Stream.concat(
                            routesWithin(network, address, wire.placeholder()).stream(),
                            wayOut(network, address, wire.placeholder())
                                    .filter(route -> routed.add(address.family()))
                                    .stream())
                    .forEach(route -> wishes.add(member.sandbox(), new Wanted(route, cause, Wanted.Mode.YIELD)));
        }
    }

    /** The routes by which a container with this address reaches the rest of its network. */
    static List<Route> routesWithin(Network network, IpAddress address, String device) {
        IpAddress gateway = network.gatewayFor(address).orElseThrow();
        boolean routed = network.is(Fabric.Type.ROUTED);
        List<Route> routes = new ArrayList<>(
                routed && gateway.family() == Family.IPV4
                        ? List.of(Route.onLink(Cidr.of(gateway), device))
                        : List.of());
        for (Cidr block : network.blocks().stream()
                .filter(block -> block.family() == address.family())
                .toList()) {
            if (!network.passesHost() || (block.contains(address) && !routed)) {
                routes.add(Route.onLink(block, device));
            } else {
                // Docker's own IPAM makes the container believe that its subnet is on its link.
                boolean believed = block.contains(address) && network.prefixLengthOf(address) == block.length();
                (believed ? block.halves() : List.of(block))
                        .forEach(part -> routes.add(Route.via(part, gateway, device)));
            }
        }
        network.reach().stream()
                .filter(whole ->
                        whole.family() == address.family() && !network.blocks().contains(whole))
                .forEach(whole -> routes.add(Route.via(whole, gateway, device)));
        return routes;
    }

    /** Its metric leaves room for a default route of Docker's. */
    static Optional<Route> wayOut(Network network, IpAddress address, String device) {
        Fabric fabric = requireNonNull(network.fabric());
        return network.internal() || (fabric.type().isStacked() && fabric.parent() == null)
                ? Optional.empty()
                : Optional.of(new Route(
                        Route.Type.UNICAST,
                        Cidr.everything(address.family()),
                        fabric.layer3() ? null : network.gatewayFor(address).orElseThrow(),
                        device,
                        Marks.ADDRESS_METRIC));
    }

    private static Cause causeOf(Member member, Network network) {
        return member.settings().all(Setting.Attachment.class).stream()
                .filter(item -> item.setting().network().equals(network.name()))
                .findFirst()
                .map(member::cause)
                .orElseGet(() -> Cause.ofNetwork(member.name(), network));
    }
}
