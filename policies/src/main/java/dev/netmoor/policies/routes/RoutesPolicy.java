package dev.netmoor.policies.routes;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.SetMultimap;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.links.Links;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * {@code routes} of one container: the routes in its namespace, and the {@link GatewayRules} on the host.
 *
 * @param gateways the running containers that each gateway stands for
 */
public record RoutesPolicy(
        RoutingTable table,
        Map<Peer, List<ResolvedContainer>> gateways,
        Obstacles obstacles,
        InternalIsolation isolation)
        implements Policy {

    public static void select(Topology topology, Links links, Selection selection) {
        List<ResolvedContainer> containers = topology.withSetting(Key.ROUTES);
        if (!containers.isEmpty()) {
            SetMultimap<IpAddress, IpAddress> joined = links.joinedAddresses();
            Obstacles obstacles = Obstacles.of(topology.inventory());
            InternalIsolation isolation =
                    InternalIsolation.of(topology.inventory().docker());
            selection.addForEach(
                    containers,
                    container -> new RoutesPolicy(
                            RoutingTable.of(container, topology, joined),
                            GatewayProblems.candidates(container.settings(), container, topology),
                            obstacles,
                            isolation));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        ResolvedContainer container = table.container();
        if (!container.hasOwnNamespace()) {
            container.settings().items().stream()
                    .filter(item -> item.setting().key() == Key.ROUTES)
                    .forEach(item -> container
                            .problemIfNamespaceNotOwn(container.provenance(item))
                            .ifPresent(output::report));
            return;
        }
        table.routes().forEach(route -> addRoute(container, route, output));
        new GatewayRules(container, obstacles, output).add(table);
        container.settings().all(Setting.RouteVia.class).forEach(item -> reportGateway(container, item, output));
    }

    private void addRoute(ResolvedContainer container, ResolvedRoute route, PolicyOutput output) {
        Provenance provenance = container.provenance(route.item());
        Optional<ResolvedRoute.Gateway> gateway = route.usableGateway();
        if (route.exit() == ResolvedRoute.Exit.HOST) {
            container.routableAddresses().forEach(address -> isolation.addFor(address, provenance, output));
        }
        for (Cidr prefix : ResolvedRoute.prefixes(route.destination())) {
            if (route.item().setting() instanceof Setting.DropRoute dropRoute) {
                output.add(container.sandbox(), Route.dropRoute(dropRoute.type(), prefix), provenance);
            } else if (route.item().setting() instanceof Setting.RouteVia via) {
                if (gateway.isPresent()) {
                    output.add(
                            container.sandbox(), Route.via(prefix, gateway.get().address(), via.device()), provenance);
                } else if (via.destination() != null
                        || !container.addresses(prefix.family()).isEmpty()) {
                    // Traffic that is meant for a VPN must not leave by Docker's gateway while the VPN is down.
                    output.add(container.sandbox(), Route.dropRoute(Route.Type.UNREACHABLE, prefix), provenance);
                }
            }
        }
    }

    private void reportGateway(
            ResolvedContainer container, SourcedSetting<Setting.RouteVia> item, PolicyOutput output) {
        Provenance provenance = container.provenance(item);
        Peer peer = item.setting().gateway();
        GatewayProblems.ifFirewalled(requireNonNull(gateways.get(peer)), provenance)
                .ifPresent(output::report);
        List<ResolvedRoute.Gateway> found = table.routes().stream()
                .filter(route -> route.item().equals(item))
                .flatMap(route -> Stream.ofNullable(route.gateway()))
                .toList();
        if (found.isEmpty()) {
            output.report(GatewayProblems.absent(
                    item.setting(), provenance, "start that container on a network of " + container.name()));
        } else if (found.stream().allMatch(ResolvedRoute.Gateway::isOnRoutedNetwork)) {
            output.report(provenance.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it shares only a routed network with " + Text.printable(peer.toString())
                            + ", where no container can be a gateway, so the destination is unreachable",
                    "connect both containers to a bridge network"));
        }
    }
}
