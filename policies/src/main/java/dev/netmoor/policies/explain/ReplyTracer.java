package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;

/** Follows a server's replies, for which its own routes choose the way. */
record ReplyTracer(TracedHost host) {
    /** What becomes of the client's address on the way to the server. */
    enum Source {
        KEPT,
        MASQUERADED,
        /** docker-proxy makes a connection of its own. */
        PROXIED
    }

    /** What keeps them from the client, if anything does. */
    Optional<TraceResult.Reason> obstacle(TraceEnd client, TraceEnd server, Source source) {
        ResolvedContainer member = server.member();
        Topology.EndpointAddress seat = server.seat();
        if (member == null || seat == null || member.isRemote()) {
            return Optional.empty();
        }
        IpAddress address = client.address();
        boolean masqueraded = source == Source.MASQUERADED
                || (source == Source.KEPT
                        && address != null
                        && (address.isLoopback() || new RouteEnforcement(host).masquerades(address, seat)));
        if (source == Source.KEPT && !masqueraded && member.equals(client.member())) {
            return lost(member, "nothing masquerades a connection that Docker leads back to its own client");
        }
        return Optional.ofNullable(address)
                .filter(own -> source == Source.KEPT && !masqueraded)
                .or(() -> new HostSourceAddresses(host).towards(seat))
                .map(host.routesOf(member)::towards)
                // br_netfilter routes a frame whose destination NAT has changed, whatever its MAC address.
                .filter(hop -> !(hop.kind() == Hop.Kind.MISADDRESSED && masqueraded && host.filtersBridged(seat)))
                .flatMap(
                        hop -> hop.reason() != null ? lost(hop.reason()) : obstacleOnDetour(client, member, seat, hop));
    }

    /** For a client that lies behind this gateway container. */
    Optional<TraceResult.Reason> obstacleOnWayTo(ResolvedContainer gateway, TraceEnd client, TraceEnd server) {
        ResolvedContainer member = requireNonNull(server.member());
        Hop hop = host.routesOf(member).towards(requireNonNull(client.address()));
        if (gateway.equals(hop.gateway())) {
            return Optional.empty();
        }
        return hop.reason() != null
                ? lost(hop.reason())
                : lost(member, "it has no route to " + client + " by way of " + gateway.name());
    }

    /** A server on several networks may reply by another than the request came by. */
    private Optional<TraceResult.Reason> obstacleOnDetour(
            TraceEnd client, ResolvedContainer server, Topology.EndpointAddress entry, Hop hop) {
        Topology.EndpointAddress exit = requireNonNull(hop.seat());
        if (exit.equals(entry)) {
            return Optional.empty();
        }
        Network network = exit.network();
        String detour = "they leave by the network " + network.name();
        if (!network.isRoutedByHost()) {
            return lost(server, detour + ", which does not pass the host");
        }
        if (network.is(DriverConfig.Type.ROUTED)) {
            return lost(server, detour + ", where it can send from no address but " + exit.address());
        }
        if (network.internal() && hop.kind() == Hop.Kind.ROUTER && !client.host()) {
            return lost(server, detour + ", which is internal");
        }
        if (network.isNetmoorNetwork() && !network.icc() && hop.kind() == Hop.Kind.ON_LINK) {
            return lost(server, detour + ", where icc is off");
        }
        if (server.equals(client.member())) {
            return lost(server, detour + ", whose bridge sends no frame back to the port that it came from");
        }
        ResolvedContainer asker = client.member();
        if (asker != null
                && host.firewalls()
                        .pinning(asker, requireNonNull(client.seat()))
                        .isPresent()) {
            return lost(server, detour + ", from where the client's firewall takes " + entry.address() + " for forged");
        }
        return Optional.empty();
    }

    private static Optional<TraceResult.Reason> lost(ResolvedContainer server, String text) {
        return lost(new TraceResult.Reason(false, server.name(), "its own routing", text));
    }

    private static Optional<TraceResult.Reason> lost(TraceResult.Reason why) {
        return Optional.of(TraceResult.Reason.of(false, why.cause(), "the replies do not come back: " + why.text()));
    }
}
