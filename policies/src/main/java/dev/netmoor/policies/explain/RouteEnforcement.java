package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.model.resource.routes.GatewayException;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;

/** What the host holds for containers' routes through a gateway or into a dead end. */
record RouteEnforcement(TracedHost host) {
    /** The host drops what a container sends beside such a route, as when the route is missing. */
    Optional<TraceResult.Reason> dropOf(TraceEnd client, IpAddress destination) {
        Topology.EndpointAddress seat = requireNonNull(client.seat());
        List<String> devices = seat.network().is(DriverConfig.Type.ROUTED)
                ? List.of(seat.endpoint().vethId().hostEnd())
                : host.roster().ports(requireNonNull(client.member())).stream()
                        .filter(port -> port.bridge().equals(seat.network().bridge()))
                        .map(BridgePort::name)
                        .toList();
        return host.first(
                        DestinationDrop.class,
                        diversion -> devices.contains(diversion.device())
                                && diversion.destinations().contains(destination))
                .map(wanted -> TraceResult.Reason.of(
                        false, wanted.provenance(), "the host drops what goes to " + destination + " by another way"));
    }

    /** What keeps frames for this destination from the gateway on the seat's bridge, if anything does. */
    Optional<TraceResult.Reason> obstacleBeforeGateway(
            Topology.EndpointAddress seat, ResolvedContainer gateway, TraceEnd dialled, Traffic traffic) {
        IpAddress destination = requireNonNull(dialled.address());
        Optional<DesiredResource> pinned = host.first(BoundAddress.class, new BoundAddress(destination)::equals);
        if (pinned.isPresent() && !gateway.equals(dialled.member())) {
            return Optional.of(TraceResult.Reason.of(
                    false,
                    pinned.get().provenance(),
                    "it pins " + destination + " to its own veth, so no gateway gets it"));
        }
        DockerIsolation isolation = new DockerIsolation(host, destination.family());
        if (dialled.seat() != null && host.filtersBridged(seat)) {
            Optional<TraceResult.Reason> drop = isolation.dropOfDirectRequest(seat, dialled.seat(), traffic);
            if (drop.isPresent()) {
                return drop;
            }
        }
        boolean opened = host.first(
                        GatewayException.class,
                        passage -> passage.from().equals(seat.address())
                                && passage.destinations().contains(destination))
                .isPresent();
        return opened ? Optional.empty() : isolation.obstacleToForeignAddress(seat, traffic);
    }

    /** A firewall takes a packet for forged if it has an address of this host's networks and comes from a gateway. */
    Optional<TraceResult.Reason> dropOfRepliesFrom(TraceEnd dialled, TraceEnd client) {
        boolean local = dialled.host()
                || host.roster().inventory().docker().bridgedSubnets().stream()
                        .anyMatch(subnet -> subnet.contains(requireNonNull(dialled.address())));
        return host.firewalls()
                .pinning(requireNonNull(client.member()), requireNonNull(client.seat()))
                .filter(cause -> local)
                .map(cause -> TraceResult.Reason.of(
                        false,
                        cause,
                        "the replies do not come back: no gateway may send from " + dialled.address()
                                + ", which is an address on this host; add a route to it via host"));
    }

    /** Whether the host hides this client from the server, which would otherwise reply through its gateway. */
    boolean masquerades(IpAddress client, Topology.EndpointAddress server) {
        return host.first(
                        InboundMasquerade.class,
                        masquerade -> masquerade.target().equals(server.address())
                                && masquerade.clients().contains(client))
                .isPresent();
    }
}
