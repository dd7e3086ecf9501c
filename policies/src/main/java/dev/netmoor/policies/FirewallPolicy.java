package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.Text;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.DeviceGuard;
import dev.netmoor.model.resource.DeviceOption;
import dev.netmoor.model.resource.Guard;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Transit;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code allow} and {@code egress}. The rules are on the host, out of the container's reach. */
record FirewallPolicy(Roster roster, Wishes wishes) {
    void wish() {
        List<Filter> filters = roster.stating(Key.ALLOW, Key.EGRESS).stream()
                .flatMap(member -> Stream.of(Direction.values())
                        .flatMap(direction -> Filter.of(member, direction, roster).stream()))
                .filter(this::canBeEnforced)
                .toList();
        ProxyPolicy proxies = new ProxyPolicy(roster, wishes);
        PinsPolicy pins = new PinsPolicy(roster, wishes);
        MulticastPolicy multicast = new MulticastPolicy(roster, wishes);
        for (Filter filter : filters) {
            wishes.attempt(() -> List.of(filter.cause()), () -> {
                reportAbsentPeers(filter);
                pins.wish(filter);
                guard(proxies.cover(filter));
                multicast.wish(filter);
                return filter;
            });
        }
        pins.wishShared();
        filters.stream()
                .filter(filter -> filter.direction() == Direction.OUTBOUND)
                .findFirst()
                .ifPresent(proxies::bypassForGuardedClients);
    }

    private boolean canBeEnforced(Filter filter) {
        Member member = filter.member();
        Optional<Problem> problem = member.lacksOwnNetwork(filter.cause());
        problem.ifPresent(wishes::report);
        if (problem.isEmpty()) {
            Stream.of(Family.values())
                    .flatMap(family -> roster.seats(member, family).stream())
                    .map(Roster.Seat::network)
                    .filter(network -> !network.passesHost())
                    .forEach(network -> wishes.report(filter.cause()
                            .error(
                                    ProblemCode.TRAFFIC_UNFILTERED,
                                    "its traffic on the "
                                            + (network.fabric() == null
                                                    ? network.driver()
                                                    : network.fabric().type()) + " network " + network.name()
                                            + " does not pass the host, and is not filtered",
                                    "use a bridge network")));
        }
        return problem.isEmpty();
    }

    /** Only a notice: a server must not wait for its clients. */
    private void reportAbsentPeers(Filter filter) {
        for (Filter.Rule rule : filter.rules()) {
            Setting.Allow item = rule.stated().setting();
            if (rule.containers().isEmpty() && rule.blocks().isEmpty() && !rule.host()) {
                wishes.report(filter.member()
                        .cause(rule.stated())
                        .notice(
                                ProblemCode.PEER_ABSENT,
                                Policies.NO_SUCH_PEER
                                        + Text.printable(item.peer().toString()) + ", so "
                                        + Text.quoted(item.toString()) + " allows nothing",
                                "start it, or correct the name"));
            }
        }
    }

    private void guard(Filter filter) {
        Member member = filter.member();
        Optional<Stated<Setting.RouteVia>> throughNeighbor = member.settings().all(Setting.RouteVia.class).stream()
                .filter(route -> route.setting().gateway() != Peer.Keyword.HOST)
                .findFirst();
        for (Roster.Seat seat : roster.bridgedSeats(member)) {
            wishes.want(Scope.HOST, new Guard(filter.direction(), seat.address()), filter.cause());
            filter.allowancesFor(seat.address())
                    .forEach(wanted -> wishes.want(Scope.HOST, wanted.resource(), wanted.cause()));
            throughNeighbor.ifPresent(
                    route -> wishes.want(Scope.HOST, new Transit(seat.address()), member.cause(route)));
            DeviceOption.Option filtering = seat.address().family() == Family.IPV4
                    ? DeviceOption.Option.NF_CALL_IPTABLES
                    : DeviceOption.Option.NF_CALL_IP6TABLES;
            String bridge = seat.network().bridge();
            wishes.want(
                    Scope.HOST,
                    bridge != null
                            ? new DeviceOption(bridge, filtering, true)
                            : new DeviceGuard(
                                    filter.direction(), seat.endpoint().wire().hostEnd()),
                    filter.cause());
        }
    }
}
