package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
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
public record InterfacesPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        Map<String, List<Route>> loans = topology.inventory().driverState().endpoints().stream()
                .collect(Collectors.toMap(arrival -> arrival.endpoint().id(), DriverState.DriverEndpoint::loans));
        for (ResolvedContainer member : topology.onOwnNetworks()) {
            Set<Family> routed = EnumSet.noneOf(Family.class);
            for (Endpoint endpoint : member.container().endpoints()) {
                topology.networkOf(endpoint)
                        .filter(network ->
                                network.isNetmoorNetwork() && !new Uplink(network, topology.inventory()).lacksParent())
                        .ifPresent(network -> {
                            Provenance cause = causeOf(member, network);
                            loans.getOrDefault(endpoint.id(), List.of())
                                    .forEach(loan -> output.add(
                                            member.sandbox(),
                                            new DesiredResource(loan, cause, DesiredResource.Mode.ADOPT)));
                            wish(member, network, endpoint, routed, cause);
                        });
            }
        }
    }

    private void wish(
            ResolvedContainer member, Network network, Endpoint endpoint, Set<Family> routed, Provenance cause) {
        Uplink uplinks = new Uplink(network, topology.inventory());
        VethId wire = endpoint.vethId();
        Interface device = new Interface(
                wire,
                endpoint.ifname(),
                endpoint.mac(),
                uplinks.mtu(),
                true,
                endpoint.address(Family.IPV6).isPresent(),
                network.isRoutedByHost() ? null : uplinks.stacked(wire.parked(), endpoint.mac(), false));
        if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            output.add(member.sandbox(), new DesiredResource(device, cause, DesiredResource.Mode.KEEP));
            return;
        }
        output.add(member.sandbox(), device, cause);
        for (IpAddress address : endpoint.addresses()) {
            output.add(
                    member.sandbox(), new Address(wire.placeholder(), address, network.prefixLengthOf(address)), cause);
            Stream.concat(
                            routesWithin(network, address, wire.placeholder()).stream(),
                            wayOut(network, address, wire.placeholder())
                                    .filter(route -> routed.add(address.family()))
                                    .stream())
                    .forEach(route -> output.add(
                            member.sandbox(), new DesiredResource(route, cause, DesiredResource.Mode.YIELD)));
        }
    }

    /** The routes by which a container with this address reaches the rest of its network. */
    public static List<Route> routesWithin(Network network, IpAddress address, String device) {
        IpAddress gateway = network.gatewayFor(address).orElseThrow();
        boolean routed = network.is(DriverConfig.Type.ROUTED);
        List<Route> routes = new ArrayList<>(
                routed && gateway.family() == Family.IPV4
                        ? List.of(Route.onLink(Cidr.of(gateway), device))
                        : List.of());
        for (Cidr block : network.blocks().stream()
                .filter(block -> block.family() == address.family())
                .toList()) {
            if (!network.isRoutedByHost() || (block.contains(address) && !routed)) {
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
    public static Optional<Route> wayOut(Network network, IpAddress address, String device) {
        DriverConfig fabric = requireNonNull(network.driverConfig());
        return network.internal() || (fabric.type().isStacked() && fabric.parent() == null)
                ? Optional.empty()
                : Optional.of(new Route(
                        Route.Type.UNICAST,
                        Cidr.everything(address.family()),
                        fabric.layer3() ? null : network.gatewayFor(address).orElseThrow(),
                        device,
                        Marks.ADDRESS_METRIC));
    }

    private static Provenance causeOf(ResolvedContainer member, Network network) {
        return member.settings().all(Setting.Attachment.class).stream()
                .filter(item -> item.setting().network().equals(network.name()))
                .findFirst()
                .map(member::cause)
                .orElseGet(() -> Provenance.ofNetwork(member.name(), network));
    }
}
