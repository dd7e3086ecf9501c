package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The container's side of its endpoints on netmoor's networks. netmoor leaves what Docker has set up as it is, and
 * creates it again if it disappears.
 */
public record InterfacesPolicy(ResolvedContainer container, List<NetmoorEndpoint> endpoints) implements Policy {
    public static void select(Topology topology, Selection selection) {
        NetmoorEndpoint.select(topology, selection, InterfacesPolicy::new);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Set<Family> hasDefaultRoute = EnumSet.noneOf(Family.class);
        for (NetmoorEndpoint each : endpoints) {
            Provenance provenance = provenanceOf(each.network());
            each.delegatedRoutes()
                    .forEach(route -> output.add(
                            container.sandbox(), new DesiredResource(route, provenance, DesiredResource.Mode.ADOPT)));
            addInterface(each, hasDefaultRoute, provenance, output);
        }
    }

    private void addInterface(
            NetmoorEndpoint own, Set<Family> hasDefaultRoute, Provenance provenance, PolicyOutput output) {
        Endpoint endpoint = own.endpoint();
        Uplink uplink = own.uplink();
        Network network = uplink.network();
        Sandbox sandbox = container.sandbox();
        VethId veth = own.veth();
        Interface device = new Interface(
                veth,
                endpoint.ifname(),
                endpoint.mac(),
                uplink.mtu(),
                true,
                endpoint.address(Family.IPV6).isPresent(),
                uplink.config().type().isStacked() ? uplink.childDevice(veth.parked(), endpoint.mac(), false) : null);
        if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            output.add(sandbox, new DesiredResource(device, provenance, DesiredResource.Mode.KEEP));
            return;
        }
        output.add(sandbox, device, provenance);
        for (IpAddress address : endpoint.addresses()) {
            output.add(sandbox, new Address(veth.placeholder(), address, network.prefixLengthOf(address)), provenance);
            Stream.concat(
                            routesWithin(network, address, veth.placeholder()).stream(),
                            defaultRoute(network, address, veth.placeholder())
                                    .filter(route -> hasDefaultRoute.add(address.family()))
                                    .stream())
                    .forEach(route ->
                            output.add(sandbox, new DesiredResource(route, provenance, DesiredResource.Mode.YIELD)));
        }
    }

    /** The routes by which a container with this address reaches the rest of its network. */
    public static List<Route> routesWithin(Network network, IpAddress address, String device) {
        IpAddress gateway = network.gatewayFor(address).orElseThrow();
        boolean routed = network.is(DriverConfig.Type.ROUTED);
        List<Route> routes = new ArrayList<>();
        if (routed && gateway.family() == Family.IPV4) {
            routes.add(Route.onLink(Cidr.of(gateway), device));
        }
        for (Cidr block : network.blocks()) {
            if (block.family() != address.family()) {
                continue;
            }
            if (!network.isRoutedByHost() || (block.contains(address) && !routed)) {
                routes.add(Route.onLink(block, device));
            } else {
                // With Docker's IPAM the kernel adds an on-link route for the subnet, which two longer routes override.
                boolean hasOnLinkRoute = block.contains(address) && network.prefixLengthOf(address) == block.length();
                (hasOnLinkRoute ? block.halves() : List.of(block))
                        .forEach(part -> routes.add(Route.via(part, gateway, device)));
            }
        }
        network.reach().stream()
                .filter(whole ->
                        whole.family() == address.family() && !network.blocks().contains(whole))
                .forEach(whole -> routes.add(Route.via(whole, gateway, device)));
        return routes;
    }

    /** The route has a high metric, so that a default route of Docker's can exist beside it. */
    public static Optional<Route> defaultRoute(Network network, IpAddress address, String device) {
        DriverConfig config = requireNonNull(network.driverConfig());
        return network.internal() || (config.type().isStacked() && config.parent() == null)
                ? Optional.empty()
                : Optional.of(new Route(
                        Route.Type.UNICAST,
                        Cidr.everything(address.family()),
                        config.layer3() ? null : network.gatewayFor(address).orElseThrow(),
                        device,
                        Marks.ADDRESS_METRIC));
    }

    private Provenance provenanceOf(Network network) {
        return container.settings().all(Setting.Attachment.class).stream()
                .filter(item -> item.setting().network().equals(network.name()))
                .findFirst()
                .map(container::provenance)
                .orElseGet(() -> Provenance.ofNetwork(container.name(), network));
    }
}
