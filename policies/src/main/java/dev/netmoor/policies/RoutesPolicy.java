package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.Text;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code routes} and {@code host.routes}. */
record RoutesPolicy(Roster roster, Wishes wishes) {
    void wish() {
        roster.inventory().policy().host().settings().items().forEach(this::wishOnHost);
        GatewaysPolicy gateways = new GatewaysPolicy(roster, wishes);
        for (Member member : roster.stating(Key.ROUTES)) {
            List<Stated<?>> items = member.settings().items().stream()
                    .filter(item -> item.setting().key() == Key.ROUTES)
                    .toList();
            if (member.container().networkMode() != Container.NetworkMode.OWN) {
                items.forEach(item -> member.lacksOwnNetwork(member.cause(item)).ifPresent(wishes::report));
                continue;
            }
            List<StatedRoute> routes = StatedRoute.allOf(member, roster);
            routes.forEach(route -> wish(member, route));
            gateways.wish(member, routes);
            member.settings().all(Setting.RouteVia.class).forEach(item -> reportGateway(member, item, routes));
        }
    }

    private void wishOnHost(Stated<?> item) {
        Cause cause = Cause.ofSetting(null, item);
        if (item.setting() instanceof Setting.DeadEnd deadEnd) {
            StatedRoute.parts(deadEnd.destination())
                    .forEach(part -> wishes.want(Scope.HOST, Route.deadEnd(deadEnd.type(), part), cause));
        } else if (item.setting() instanceof Setting.RouteVia via) {
            boolean found = false;
            for (Cidr destination : StatedRoute.destinationsOf(via)) {
                Optional<IpAddress> gateway = gatewayOfHost(via.gateway(), destination.family());
                found |= gateway.isPresent();
                gateway.ifPresent(address -> StatedRoute.parts(destination)
                        .forEach(part -> wishes.want(Scope.HOST, Route.via(part, address, via.device()), cause)));
            }
            reportGuarded(via, null, cause);
            if (!found) {
                wishes.report(noGateway(via, cause, "start that container on a bridge network"));
            }
        }
    }

    private Optional<IpAddress> gatewayOfHost(Peer peer, Family family) {
        if (peer instanceof Peer.Addresses addresses) {
            return Optional.of(addresses.block().network()).filter(address -> address.family() == family);
        }
        return roster.peers().find(peer, null).stream()
                .sorted(Comparator.comparing(candidate -> !candidate.isHealthy()))
                .flatMap(candidate -> roster.bridgedSeat(candidate, family).stream())
                .map(Roster.Seat::address)
                .findFirst();
    }

    private void wish(Member member, StatedRoute route) {
        Cause cause = member.cause(route.item());
        Optional<StatedRoute.Gateway> gateway = route.usableGateway();
        if (route.exit() == StatedRoute.Exit.HOST) {
            roster.bridgedSeats(member).forEach(seat -> new InternalFences(roster, wishes).wishFor(seat, cause));
        }
        for (Cidr part : StatedRoute.parts(route.destination())) {
            if (route.item().setting() instanceof Setting.DeadEnd deadEnd) {
                wishes.want(member.sandbox(), Route.deadEnd(deadEnd.type(), part), cause);
            } else if (route.item().setting() instanceof Setting.RouteVia via) {
                if (gateway.isPresent()) {
                    wishes.want(member.sandbox(), Route.via(part, gateway.get().address(), via.device()), cause);
                } else if (via.destination() != null
                        || !roster.seats(member, part.family()).isEmpty()) {
                    // What is meant for a VPN must not leave by Docker's gateway while the VPN is away.
                    wishes.want(member.sandbox(), Route.deadEnd(Route.Type.UNREACHABLE, part), cause);
                }
            }
        }
    }

    private void reportGateway(Member member, Stated<Setting.RouteVia> item, List<StatedRoute> routes) {
        Cause cause = member.cause(item);
        reportGuarded(item.setting(), member, cause);
        List<StatedRoute.Gateway> gateways = routes.stream()
                .filter(route -> route.item().equals(item))
                .flatMap(route -> Stream.ofNullable(route.gateway()))
                .toList();
        if (gateways.isEmpty()) {
            wishes.report(noGateway(item.setting(), cause, "start that container on a network of " + member.name()));
        } else if (gateways.stream().allMatch(StatedRoute.Gateway::isOnRoutedNetwork)) {
            wishes.report(cause.error(
                    ProblemCode.GATEWAY_UNUSABLE,
                    "it shares only a routed network with "
                            + Text.printable(item.setting().gateway().toString())
                            + ", where no container can be a gateway, so the destination is unreachable",
                    "connect both containers to a bridge network"));
        }
    }

    /** @param member null for the host */
    private void reportGuarded(Setting.RouteVia via, @Nullable Member member, Cause cause) {
        roster.peers().find(via.gateway(), member).stream()
                .limit(1)
                .filter(gateway -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .anyMatch(key -> gateway.settings().originOf(key).isPresent()))
                .forEach(gateway -> wishes.report(cause.error(
                        ProblemCode.GATEWAY_UNUSABLE,
                        gateway.name()
                                + " has allow or egress, which hold it to its own addresses, so it cannot be a gateway",
                        "put the firewall on the containers behind it")));
    }

    private static Problem noGateway(Setting.RouteVia via, Cause cause, String cure) {
        return cause.pending(
                ProblemCode.GATEWAY_ABSENT,
                "the route " + Text.printable(via.toString()) + " has no gateway yet",
                cure);
    }
}
