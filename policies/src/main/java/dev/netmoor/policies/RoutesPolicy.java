package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.Text;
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
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code routes} and {@code host.routes}. */
record RoutesPolicy(Roster roster, Wishes wishes) {
    void wish() {
        roster.inventory()
                .policy()
                .host()
                .settings()
                .items()
                .forEach(item -> wish(
                        item, Scope.HOST, null, new Cause(null, item.origin().place())));
        for (Member member : roster.stating(Key.ROUTES)) {
            member.settings().items().forEach(item -> wish(item, member.sandbox(), member, member.cause(item)));
        }
    }

    /** @param member null for the host */
    private void wish(Stated<?> item, Scope scope, @Nullable Member member, Cause cause) {
        if (item.setting().key() != Key.ROUTES) {
            return;
        }
        Optional<Problem> problem = Optional.ofNullable(member).flatMap(container -> container.lacksOwnNetwork(cause));
        if (problem.isPresent()) {
            wishes.report(problem.get());
        } else if (item.setting() instanceof Setting.DeadEnd deadEnd) {
            parts(deadEnd.destination())
                    .forEach(part -> wishes.want(scope, Route.deadEnd(deadEnd.type(), part), cause));
        } else if (item.setting() instanceof Setting.RouteVia via) {
            wishVia(via, scope, member, cause);
        }
    }

    private void wishVia(Setting.RouteVia via, Scope scope, @Nullable Member member, Cause cause) {
        boolean found = false;
        for (Cidr destination : destinationsOf(via, member)) {
            Optional<IpAddress> gateway = gateway(via.gateway(), destination.family(), member);
            found |= gateway.isPresent();
            for (Cidr part : parts(destination)) {
                if (gateway.isPresent()) {
                    wishes.want(scope, Route.via(part, gateway.get(), via.device()), cause);
                } else if (member != null) {
                    // What is meant for a VPN must not leave by Docker's gateway while the VPN is away.
                    wishes.want(scope, Route.deadEnd(Route.Type.UNREACHABLE, part), cause);
                }
            }
        }
        roster.peers().find(via.gateway(), member).stream()
                .limit(1)
                .filter(gateway -> Stream.of(Key.ALLOW, Key.EGRESS)
                        .anyMatch(key -> gateway.settings().placeOf(key).isPresent()))
                .forEach(gateway -> wishes.report(cause.error(
                        gateway.name()
                                + " has allow or egress, which hold it to its own addresses, so it cannot be a gateway",
                        "put the firewall on the containers behind it")));
        if (!found) {
            wishes.report(cause.pending(
                    "the route " + Text.printable(via.toString()) + " has no gateway yet",
                    member == null
                            ? "start that container on a bridge network"
                            : "start that container on a network of " + member.name()));
        }
    }

    private List<Cidr> destinationsOf(Setting.RouteVia via, @Nullable Member member) {
        if (via.destination() != null) {
            return List.of(via.destination());
        }
        return Arrays.stream(Family.values())
                .filter(family -> via.gateway() instanceof Peer.Addresses gateway
                        ? gateway.block().family() == family
                        : member == null || !roster.seats(member, family).isEmpty())
                .map(Cidr::everything)
                .toList();
    }

    /**
     * A default route is written as its two halves, which win by being longer. Docker's own stays, so there is nothing to put back. The price is that dockerd refuses to connect the running container to another network.
     */
    private static List<Cidr> parts(Cidr destination) {
        return destination.length() == 0 ? destination.halves() : List.of(destination);
    }

    private Optional<IpAddress> gateway(Peer peer, Family family, @Nullable Member member) {
        if (peer instanceof Peer.Addresses address) {
            return Optional.of(address.block().network());
        }
        if (peer == Peer.Keyword.HOST) {
            return Optional.ofNullable(member)
                    .flatMap(asker -> roster.bridgedSeat(asker, family))
                    .flatMap(roster::gateway);
        }
        return roster.peers().find(peer, member).stream()
                .sorted(Comparator.comparing(candidate -> !candidate.isHealthy()))
                .filter(candidate -> member == null || !candidate.name().equals(member.name()))
                .flatMap(candidate -> (member == null
                                ? roster.bridgedSeat(candidate, family).map(Roster.Seat::address)
                                : Way.onSharedNetwork(member, candidate, family, roster)
                                        .map(Way::address))
                        .stream())
                .findFirst();
    }
}
