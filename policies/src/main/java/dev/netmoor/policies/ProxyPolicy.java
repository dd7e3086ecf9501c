package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.ProxyBypass;
import dev.netmoor.model.resource.ProxyDoor;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Keeps docker-proxy from hiding clients from the firewall: all that it relays seems to come from the host. */
record ProxyPolicy(Roster roster, Wishes wishes) {
    /** Returns the filter with whatever the proxy itself must be allowed. */
    Filter cover(Filter filter) {
        if (filter.direction() == Direction.OUTBOUND) {
            return filter;
        }
        bypass(filter.member(), true, filter.cause());
        List<Filter.Rule> rules = new ArrayList<>(filter.rules());
        if (roster.frontSeat(filter.member(), Family.IPV6).isEmpty()) {
            filter.member().container().dockerPorts().stream()
                    .filter(port -> port.binding().address().family() == Family.IPV6
                            && !port.binding().address().isLoopback())
                    .forEach(port -> guardDoor(filter, port).ifPresent(rules::add));
        }
        return new Filter(filter.member(), filter.direction(), filter.cause(), rules);
    }

    /** Otherwise {@code egress} would judge a connection to another container as one to the host. */
    void bypassForGuardedClients(Filter outbound) {
        roster.members().stream()
                .filter(member -> member.settings().originOf(Key.ALLOW).isEmpty())
                .forEach(member -> bypass(member, false, outbound.cause()));
    }

    private void bypass(Member member, boolean forEveryone, Cause cause) {
        for (PortForward forward : roster.inventory().engine().dockerForwards(member.container())) {
            if (!forward.from().address().isLoopback()) {
                wishes.want(
                        Scope.HOST,
                        new ProxyBypass(
                                forward.from(),
                                forward.target(),
                                forward.targetPorts().first(),
                                forEveryone),
                        cause);
                roster.frontSeat(member, forward.target().family())
                        .ifPresent(seat -> new Forwarding(roster, wishes).wantWayBack(member, seat, cause));
            }
        }
    }

    /** The rules that let IPv6 clients through the proxy to a container that has only IPv4. */
    static List<Filter.Rule> guestsOf(Filter filter, Traffic traffic) {
        return filter.rules().stream()
                .filter(rule ->
                        rule.containers().isEmpty() && rule.traffic(Family.IPV4).contains(traffic))
                .filter(rule -> rule.blocks().stream().anyMatch(block -> block.family() == Family.IPV6))
                .toList();
    }

    private Optional<Filter.Rule> guardDoor(Filter filter, Container.DockerPort port) {
        Traffic traffic = Traffic.of(new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())));
        List<Filter.Rule> guests = guestsOf(filter, traffic);
        List<Cidr> blocks = guests.stream()
                .flatMap(rule -> rule.blocks().stream())
                .filter(block -> block.family() == Family.IPV6)
                .toList();
        wishes.want(Scope.HOST, new ProxyDoor(port.binding(), null), filter.cause());
        Cidr.outermost(blocks)
                .forEach(block -> wishes.want(Scope.HOST, new ProxyDoor(port.binding(), block), filter.cause()));

        boolean hostIsAllowed =
                filter.rules().stream().anyMatch(rule -> rule.covers(IpAddress.any(Family.IPV4), true, traffic));
        if (guests.isEmpty() || hostIsAllowed) {
            return Optional.empty();
        }
        Stated<Setting.Allow> reason = guests.get(0).stated();
        wishes.report(filter.member()
                .cause(reason)
                .notice(
                        ProblemCode.PROXY_OPENS_HOST,
                        "docker-proxy relays IPv6 clients to its port " + traffic
                                + ", so the host is allowed there too",
                        "give it an IPv6 address"));
        Setting.Allow forProxy = new Setting.Allow(Direction.INBOUND, traffic, Peer.Keyword.HOST);
        return Optional.of(new Filter.Rule(new Stated<>(forProxy, reason.origin()), List.of(), List.of(), true));
    }
}
