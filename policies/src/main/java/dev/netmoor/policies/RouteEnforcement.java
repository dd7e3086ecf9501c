package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Diversion;
import dev.netmoor.model.resource.GatewayPassage;
import dev.netmoor.model.resource.InboundMasquerade;
import dev.netmoor.model.resource.Reservation;
import java.util.List;
import java.util.Optional;

/** What the host holds for containers' routes through a gateway or into a dead end. */
record RouteEnforcement(TracedHost host) {
    /** The host drops what a container sends beside such a route, as when the route is missing. */
    Optional<Verdict.Reason> dropOf(Party client, IpAddress destination) {
        Roster.Seat seat = requireNonNull(client.seat());
        List<String> devices = seat.network().is(Fabric.Type.ROUTED)
                ? List.of(seat.endpoint().wire().hostEnd())
                : host.roster().ports(requireNonNull(client.member())).stream()
                        .filter(port -> port.bridge().equals(seat.network().bridge()))
                        .map(BridgePort::name)
                        .toList();
        return host.first(
                        Diversion.class,
                        diversion -> devices.contains(diversion.device())
                                && diversion.destinations().contains(destination))
                .map(wanted -> Verdict.Reason.of(
                        false, wanted.cause(), "the host drops what goes to " + destination + " by another way"));
    }

    /** What keeps frames for this destination from the gateway on the seat's bridge, if anything does. */
    Optional<Verdict.Reason> obstacleBeforeGateway(Roster.Seat seat, Member gateway, Party dialled, Traffic traffic) {
        IpAddress destination = requireNonNull(dialled.address());
        Optional<Wanted> pinned = host.first(Reservation.class, new Reservation(destination)::equals);
        if (pinned.isPresent() && !gateway.equals(dialled.member())) {
            return Optional.of(Verdict.Reason.of(
                    false, pinned.get().cause(), "it pins " + destination + " to its own veth, so no gateway gets it"));
        }
        DockerIsolation isolation = new DockerIsolation(host, destination.family());
        if (dialled.seat() != null && host.filtersBridged(seat)) {
            Optional<Verdict.Reason> drop = isolation.dropOfDirectRequest(seat, dialled.seat(), traffic);
            if (drop.isPresent()) {
                return drop;
            }
        }
        boolean opened = host.first(
                        GatewayPassage.class,
                        passage -> passage.from().equals(seat.address())
                                && passage.destinations().contains(destination))
                .isPresent();
        return opened ? Optional.empty() : isolation.obstacleToForeignAddress(seat, traffic);
    }

    /** A firewall takes a packet for forged if it has an address of this host's networks and comes from a gateway. */
    Optional<Verdict.Reason> dropOfRepliesFrom(Party dialled, Party client) {
        boolean local = dialled.host()
                || host.roster().inventory().engine().bridgedSubnets().stream()
                        .anyMatch(subnet -> subnet.contains(requireNonNull(dialled.address())));
        return host.firewalls()
                .pinning(requireNonNull(client.member()), requireNonNull(client.seat()))
                .filter(cause -> local)
                .map(cause -> Verdict.Reason.of(
                        false,
                        cause,
                        "the replies do not come back: no gateway may send from " + dialled.address()
                                + ", which is an address on this host; add a route to it via host"));
    }

    /** Whether the host hides this client from the server, which would otherwise reply through its gateway. */
    boolean masquerades(IpAddress client, Roster.Seat server) {
        return host.first(
                        InboundMasquerade.class,
                        masquerade -> masquerade.target().equals(server.address())
                                && masquerade.clients().contains(client))
                .isPresent();
    }
}
