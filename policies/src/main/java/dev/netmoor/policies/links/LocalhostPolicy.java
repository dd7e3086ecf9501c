package dev.netmoor.policies.links;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** {@code localhost}: a peer's port answers on the container's own 127.0.0.1. */
public record LocalhostPolicy(
        Topology topology, PolicyOutput output, IsolationExceptionPolicy passages, HostLoopbackPolicy hostLoopback) {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** Lets packets from 127.0.0.1 leave the container. Our table keeps others from coming in by it. */
    private static final Sysctl ROUTE_LOCALNET = new Sysctl("ipv4/conf/all/route_localnet", "1");

    public void wish() {
        for (ResolvedContainer member : topology.withSetting(Key.LOCALHOST)) {
            Map<Ports, SourcedSetting<Setting.Localhost>> taken = new HashMap<>();
            for (SourcedSetting<Setting.Localhost> item : member.settings().all(Setting.Localhost.class)) {
                Provenance cause = member.cause(item);
                Ports local = new Ports(
                        item.setting().port().protocol(),
                        PortRange.of(item.setting().localPort()));
                SourcedSetting<Setting.Localhost> winner = taken.putIfAbsent(local, item);
                if (winner != null) {
                    output.report(cause.error(
                            ProblemCode.SETTING_CONFLICT,
                            "port " + local + " is already " + winner.setting() + " ("
                                    + winner.origin().place() + ")",
                            "give each a local port of its own, like 6543=db:5432"));
                } else {
                    member.lacksOwnNetwork(cause).ifPresentOrElse(output::report, () -> redirect(member, local, item));
                }
            }
        }
    }

    private void redirect(ResolvedContainer member, Ports local, SourcedSetting<Setting.Localhost> item) {
        Provenance cause = member.cause(item);
        Optional<IpAddress> target = targetOf(member, item);
        target.ifPresentOrElse(
                address -> {
                    output.add(
                            member.sandbox(),
                            new Redirect(
                                    new Binding(LOCALHOST, local),
                                    address,
                                    item.setting().port().range().first()),
                            cause);
                    output.add(member.sandbox(), ROUTE_LOCALNET, cause);
                    if (!(item.setting().peer() instanceof Peer.Addresses)) {
                        hostLoopback.open(
                                member, new Binding(address, item.setting().port()), cause);
                    }
                },
                () -> output.report(whyNot(member, item.setting().peer(), cause)));
    }

    private Optional<IpAddress> targetOf(ResolvedContainer member, SourcedSetting<Setting.Localhost> item) {
        Peer peer = item.setting().peer();
        if (peer instanceof Peer.Addresses address) {
            return Optional.of(address.block().network());
        }
        if (peer == Peer.Keyword.HOST) {
            return topology.routableAddress(member, Family.IPV4).flatMap(topology::gateway);
        }
        // Each member keeps its passage, so that open connections outlast a change of the first.
        topology.peers()
                .find(peer, member)
                .forEach(candidate -> wayTo(candidate, member)
                        .ifPresent(way -> passages.open(
                                member, candidate, way, List.of(item.setting().port()), member.cause(item))));
        return topology.peers().findServing(peer, member).stream()
                .flatMap(candidate -> wayTo(candidate, member).stream())
                .map(PeerPath::address)
                .findFirst();
    }

    private Optional<PeerPath> wayTo(ResolvedContainer peer, ResolvedContainer member) {
        return PeerPath.between(member, peer, topology).stream()
                .filter(way -> way.address().family() == Family.IPV4)
                .findFirst();
    }

    private Problem whyNot(ResolvedContainer member, Peer peer, Provenance cause) {
        String name = Text.printable(peer.toString());
        if (peer != Peer.Keyword.HOST
                && topology.peers().findServing(peer, member).isEmpty()) {
            return topology.peers().find(peer, member).isEmpty()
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
