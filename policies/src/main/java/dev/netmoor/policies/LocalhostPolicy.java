package dev.netmoor.policies;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.Text;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Sysctl;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Stated;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** {@code localhost}: a peer's port answers on the container's own 127.0.0.1. */
record LocalhostPolicy(Roster roster, Wishes wishes, PassagesPolicy passages, HostLoopbackPolicy hostLoopback) {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** Lets packets from 127.0.0.1 leave the container. Our table keeps others from coming in by it. */
    private static final Sysctl ROUTE_LOCALNET = new Sysctl("ipv4/conf/all/route_localnet", "1");

    void wish() {
        for (Member member : roster.stating(Key.LOCALHOST)) {
            Map<Ports, Stated<Setting.Localhost>> taken = new HashMap<>();
            for (Stated<Setting.Localhost> item : member.settings().all(Setting.Localhost.class)) {
                Cause cause = member.cause(item);
                Ports local = new Ports(
                        item.setting().port().protocol(),
                        PortRange.of(item.setting().localPort()));
                Stated<Setting.Localhost> winner = taken.putIfAbsent(local, item);
                if (winner != null) {
                    wishes.report(cause.error(
                            ProblemCode.SETTING_CONFLICT,
                            "port " + local + " is already " + winner.setting() + " ("
                                    + winner.origin().place() + ")",
                            "give each a local port of its own, like 6543=db:5432"));
                } else {
                    member.lacksOwnNetwork(cause).ifPresentOrElse(wishes::report, () -> redirect(member, local, item));
                }
            }
        }
    }

    private void redirect(Member member, Ports local, Stated<Setting.Localhost> item) {
        Cause cause = member.cause(item);
        Optional<IpAddress> target = targetOf(member, item);
        target.ifPresentOrElse(
                address -> {
                    wishes.want(
                            member.sandbox(),
                            new Redirect(
                                    new Binding(LOCALHOST, local),
                                    address,
                                    item.setting().port().range().first()),
                            cause);
                    wishes.want(member.sandbox(), ROUTE_LOCALNET, cause);
                    if (!(item.setting().peer() instanceof Peer.Addresses)) {
                        hostLoopback.open(
                                member, new Binding(address, item.setting().port()), cause);
                    }
                },
                () -> wishes.report(whyNot(member, item.setting().peer(), cause)));
    }

    private Optional<IpAddress> targetOf(Member member, Stated<Setting.Localhost> item) {
        Peer peer = item.setting().peer();
        if (peer instanceof Peer.Addresses address) {
            return Optional.of(address.block().network());
        }
        if (peer == Peer.Keyword.HOST) {
            return roster.bridgedSeat(member, Family.IPV4).flatMap(roster::gateway);
        }
        // Each member keeps its passage, so that open connections outlast a change of the first.
        roster.peers()
                .find(peer, member)
                .forEach(candidate -> wayTo(candidate, member)
                        .ifPresent(way -> passages.open(
                                member, candidate, way, List.of(item.setting().port()), member.cause(item))));
        return roster.peers().findServing(peer, member).stream()
                .flatMap(candidate -> wayTo(candidate, member).stream())
                .map(Way::address)
                .findFirst();
    }

    private Optional<Way> wayTo(Member peer, Member member) {
        return Way.between(member, peer, roster).stream()
                .filter(way -> way.address().family() == Family.IPV4)
                .findFirst();
    }

    private Problem whyNot(Member member, Peer peer, Cause cause) {
        String name = Text.printable(peer.toString());
        if (peer != Peer.Keyword.HOST
                && roster.peers().findServing(peer, member).isEmpty()) {
            return roster.peers().find(peer, member).isEmpty()
                    ? cause.pending(
                            ProblemCode.PEER_ABSENT, Policies.NO_SUCH_PEER + name, "start it, or correct the name")
                    : cause.pending(
                            ProblemCode.PEER_UNHEALTHY,
                            "no member of " + name + " is healthy",
                            "wait for its health check, or see why that fails");
        }
        return cause.pending(
                ProblemCode.PEER_UNREACHABLE,
                "no IPv4 network leads to " + name,
                "connect both to one network, or each to a bridge network");
    }
}
