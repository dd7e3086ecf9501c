package dev.netmoor.policies.routes;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code routes} and {@code host.routes}. */
public record RoutesPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        topology.inventory().policy().host().settings().items().forEach(this::wishOnHost);
        GatewayRules gateways = new GatewayRules(topology, output);
        for (ResolvedContainer member : topology.withSetting(Key.ROUTES)) {
            List<SourcedSetting<?>> items = member.settings().items().stream()
                    .filter(item -> item.setting().key() == Key.ROUTES)
                    .toList();
            if (member.container().networkMode() != Container.NetworkMode.OWN) {
                items.forEach(item -> member.lacksOwnNetwork(member.cause(item)).ifPresent(output::report));
                continue;
            }
            List<ResolvedRoute> routes = ResolvedRoute.allOf(member, topology);
            routes.forEach(route -> wish(member, route));
            gateways.wish(member, routes);
            member.settings().all(Setting.RouteVia.class).forEach(item -> reportGateway(member, item, routes));
        }
    }

    private void wishOnHost(SourcedSetting<?> item) {
        Provenance cause = Provenance.ofSetting(null, item);
        if (item.setting() instanceof Setting.DeadEnd deadEnd) {
            ResolvedRoute.parts(deadEnd.destination())
                    .forEach(part -> output.add(Scope.HOST, Route.deadEnd(deadEnd.type(), part), cause));
        } else if (item.setting() instanceof Setting.RouteVia via) {
            boolean found = false;
            for (Cidr destination : ResolvedRoute.destinationsOf(via)) {
                Optional<IpAddress> gateway = gatewayOfHost(via.gateway(), destination.family());
                found |= gateway.isPresent();
                gateway.ifPresent(address -> ResolvedRoute.parts(destination)
                        .forEach(part -> output.add(Scope.HOST, Route.via(part, address, via.device()), cause)));
            }
            reportGuarded(via, null, cause);
            if (!found) {
                output.report(noGateway(via, cause, "start that container on a bridge network"));
            }
        }
    }

    private Optional<IpAddress> gatewayOfHost(Peer peer, Family family) {
        if (peer instanceof Peer.Addresses addresses) {
            return Optional.of(addresses.block().network()).filter(address -> address.family() == family);
        }
        return topology.peers().find(peer, null).stream()
                .sorted(Comparator.comparing(candidate -> !candidate.isHealthy()))
                .flatMap(candidate -> topology.routableAddress(candidate, family).stream())
                .map(Topology.EndpointAddress::address)
                .findFirst();
    }

    private void wish(ResolvedContainer member, ResolvedRoute route) {
        Provenance cause = member.cause(route.item());
        Optional<ResolvedRoute.Gateway> gateway = route.usableGateway();
        if (route.exit() == ResolvedRoute.Exit.HOST) {
            topology.routableAddresses(member)
                    .forEach(seat -> new InternalIsolation(topology, output).wishFor(seat, cause));
        }
        for (Cidr part : ResolvedRoute.parts(route.destination())) {
            if (route.item().setting() instanceof Setting.DeadEnd deadEnd) {
                output.add(member.sandbox(), Route.deadEnd(deadEnd.type(), part), cause);
            } else if (route.item().setting() instanceof Setting.RouteVia via) {
                if (gateway.isPresent()) {
                    output.add(member.sandbox(), Route.via(part, gateway.get().address(), via.device()), cause);
                } else if (via.destination() != null
                        || !topology.addresses(member, part.family()).isEmpty()) {
                    // What is meant for a VPN must not leave by Docker's gateway while the VPN is away.
                    output.add(member.sandbox(), Route.deadEnd(Route.Type.UNREACHABLE, part), cause);
                }
            }
        }
    }

    private void reportGateway(
            ResolvedContainer member, SourcedSetting<Setting.RouteVia> item, List<ResolvedRoute> routes) {
        Provenance cause = member.cause(item);
        reportGuarded(item.setting(), member, cause);
        List<ResolvedRoute.Gateway> gateways = routes.stream()
                .filter(route -> route.item().equals(item))
                .flatMap(route -> Stream.ofNullable(route.gateway()))
                .toList();
        if (gateways.isEmpty()) {
            output.report(noGateway(item.setting(), cause, "start that container on a network of " + member.name()));
        } else if (gateways.stream().allMatch(ResolvedRoute.Gateway::isOnRoutedNetwork)) {
            output.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it shares only a routed network with "
                            + Text.printable(item.setting().gateway().toString())
                            + ", where no container can be a gateway, so the destination is unreachable",
                    "connect both containers to a bridge network"));
        }
    }

    /** @param member null for the host */
    private void reportGuarded(Setting.RouteVia via, @Nullable ResolvedContainer member, Provenance cause) {
        topology.peers().find(via.gateway(), member).stream()
                .limit(1)
                .filter(gateway -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .anyMatch(key -> gateway.settings().originOf(key).isPresent()))
                .forEach(gateway -> output.report(cause.error(
                        ProblemCode.GATEWAY_UNUSABLE,
                        gateway.name()
                                + " has allow or egress, which hold it to its own addresses, so it cannot be a gateway",
                        "put the firewall on the containers behind it")));
    }

    private static Problem noGateway(Setting.RouteVia via, Provenance cause, String cure) {
        return cause.pending(
                ProblemCode.GATEWAY_ABSENT,
                "the route " + Text.printable(via.toString()) + " has no gateway yet",
                cure);
    }
}
