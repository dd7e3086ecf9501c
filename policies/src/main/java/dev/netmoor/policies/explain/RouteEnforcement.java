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
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;

/** Traces the host's rules that enforce containers' routes through a gateway, and their unreachable routes. */
record RouteEnforcement(TracedHost host) {
    /** The host drops what a container sends beside such a route, as when the route is missing. */
    Optional<Decision> dropOf(TraceEnd client, IpAddress destination) {
        EndpointAddress endpoint = requireNonNull(client.endpoint());
        List<String> devices = endpoint.network().is(DriverConfig.Type.ROUTED)
                ? List.of(endpoint.endpoint().vethId().hostEnd())
                : requireNonNull(client.container()).ports().stream()
                        .filter(port -> port.bridge().equals(endpoint.network().bridge()))
                        .map(BridgePort::name)
                        .toList();
        return host.first(
                        DestinationDrop.class,
                        drop -> devices.contains(drop.device())
                                && drop.destinations().contains(destination))
                .map(desired -> new Decision(
                        false, desired.provenance(), "the host drops what goes to " + destination + " by another way"));
    }

    /** What keeps frames for this destination from the gateway on the endpoint's bridge, if anything does. */
    Optional<Decision> obstacleBeforeGateway(
            EndpointAddress endpoint, ResolvedContainer gateway, TraceEnd dialled, Traffic traffic) {
        IpAddress destination = requireNonNull(dialled.address());
        Optional<DesiredResource> bound = host.first(BoundAddress.class, new BoundAddress(destination)::equals);
        if (bound.isPresent() && !gateway.equals(dialled.container())) {
            return Optional.of(new Decision(
                    false,
                    bound.get().provenance(),
                    "it binds " + destination + " to its own veth, so no gateway gets it"));
        }
        DockerIsolation isolation = new DockerIsolation(host, destination.family());
        if (dialled.endpoint() != null && host.filtersBridged(endpoint)) {
            Optional<Decision> drop = isolation.direct().dropOfRequest(endpoint, dialled.endpoint(), traffic);
            if (drop.isPresent()) {
                return drop;
            }
        }
        boolean opened = host.first(
                        GatewayException.class,
                        exception -> exception.from().equals(endpoint.ip())
                                && exception.destinations().contains(destination))
                .isPresent();
        return opened ? Optional.empty() : isolation.obstacleToForeignAddress(endpoint, traffic);
    }

    /** A firewall takes a packet for forged if it has an address of this host's networks and comes from a gateway. */
    Optional<Decision> dropOfRepliesFrom(TraceEnd dialled, TraceEnd client) {
        boolean local = dialled.host()
                || host.topology().inventory().docker().bridgedSubnets().stream()
                        .anyMatch(subnet -> subnet.contains(requireNonNull(dialled.address())));
        return host.firewalls()
                .addressBinding(requireNonNull(client.endpoint()))
                .filter(provenance -> local)
                .map(provenance -> new Decision(
                        false,
                        provenance,
                        "the replies do not come back: no gateway may send from " + dialled.address()
                                + ", which is an address on this host; add a route to it via host"));
    }

    /** Whether the host hides this client from the server, which would otherwise reply through its gateway. */
    boolean masquerades(IpAddress client, EndpointAddress server) {
        return host.first(
                        InboundMasquerade.class,
                        masquerade -> masquerade.target().equals(server.ip())
                                && masquerade.clients().contains(client))
                .isPresent();
    }
}
