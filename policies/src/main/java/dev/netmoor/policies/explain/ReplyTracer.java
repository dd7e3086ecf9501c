package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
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

    /** Returns what keeps the replies from the client, if anything does. */
    Optional<Decision> obstacle(TraceEnd client, TraceEnd server, Source source) {
        ResolvedContainer container = server.container();
        EndpointAddress endpoint = server.endpoint();
        if (container == null || endpoint == null || container.isRemote()) {
            return Optional.empty();
        }
        IpAddress address = client.address();
        boolean masqueraded = source == Source.MASQUERADED
                || (source == Source.KEPT
                        && address != null
                        && (address.isLoopback() || new RouteEnforcement(host).masquerades(address, endpoint)));
        if (source == Source.KEPT && !masqueraded && container.equals(client.container())) {
            return lost(container, "nothing masquerades a connection that Docker leads back to its own client");
        }
        return Optional.ofNullable(address)
                .filter(own -> source == Source.KEPT && !masqueraded)
                .or(() -> new HostSourceAddresses(host).towards(endpoint))
                .map(host.routesOf(container)::towards)
                // br_netfilter routes a frame whose destination NAT has changed, whatever its MAC address.
                .filter(hop -> !(hop.kind() == Hop.Kind.MISADDRESSED && masqueraded && host.filtersBridged(endpoint)))
                .flatMap(hop -> hop.decision() != null
                        ? lost(hop.decision())
                        : obstacleOnDetour(client, container, endpoint, hop));
    }

    /** Does the same for a client that lies behind this gateway container. */
    Optional<Decision> obstacleOnWayTo(ResolvedContainer gateway, TraceEnd client, TraceEnd server) {
        ResolvedContainer container = requireNonNull(server.container());
        Hop hop = host.routesOf(container).towards(requireNonNull(client.address()));
        if (gateway.equals(hop.gateway())) {
            return Optional.empty();
        }
        return hop.decision() != null
                ? lost(hop.decision())
                : lost(container, "it has no route to " + client + " by way of " + gateway.name());
    }

    /** A server on several networks may reply by another than the request came by. */
    private Optional<Decision> obstacleOnDetour(
            TraceEnd client, ResolvedContainer server, EndpointAddress entry, Hop hop) {
        EndpointAddress exit = requireNonNull(hop.endpoint());
        if (exit.equals(entry)) {
            return Optional.empty();
        }
        Network network = exit.network();
        String detour = "they leave by the network " + network.name();
        if (!network.isRoutedByHost()) {
            return lost(server, detour + ", which does not pass the host");
        }
        if (network.is(DriverConfig.Type.ROUTED)) {
            return lost(server, detour + ", where it can send from no address but " + exit.ip());
        }
        if (network.internal() && hop.kind() == Hop.Kind.ROUTER && !client.host()) {
            return lost(server, detour + ", which is internal");
        }
        if (network.isNetmoorNetwork() && !network.icc() && hop.kind() == Hop.Kind.ON_LINK) {
            return lost(server, detour + ", where icc is off");
        }
        if (server.equals(client.container())) {
            return lost(server, detour + ", whose bridge sends no frame back to the port that it came from");
        }
        if (client.container() != null
                && host.firewalls()
                        .addressBinding(requireNonNull(client.endpoint()))
                        .isPresent()) {
            return lost(server, detour + ", from where the client's firewall takes " + entry.ip() + " for forged");
        }
        return Optional.empty();
    }

    private static Optional<Decision> lost(ResolvedContainer server, String text) {
        return lost(new Decision(false, Provenance.of(server.name(), "its own routing"), text));
    }

    private static Optional<Decision> lost(Decision why) {
        return Optional.of(new Decision(false, why.provenance(), "the replies do not come back: " + why.text()));
    }
}
