package dev.netmoor.policies.explain;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds who a name or an address stands for, in one IP family. */
record TraceEnds(Topology topology, Desired desired, Family family) {
    /** Throws {@link BadInputException} if it stands for nobody. */
    TraceEnd find(Peer peer, @Nullable ResolvedContainer origin) {
        if (peer instanceof Peer.Addresses addresses) {
            return at(addresses.block().network());
        }
        if (peer instanceof Peer.DnsName name) {
            return TraceEnd.named(name.pattern(), family);
        }
        if (peer == Peer.Keyword.HOST) {
            return TraceEnd.theHost(null);
        }
        ResolvedContainer named = linked(peer, origin)
                .or(() -> topology.peers().find(peer, origin).stream().findFirst())
                .orElseThrow(() -> new BadInputException(
                        "no running container is " + Text.quoted(peer.toString()), "see the names with docker ps"));
        ResolvedContainer container = named.networkOwner();
        if (container.usesHostNetwork()) {
            return TraceEnd.theHost(null);
        }
        EndpointAddress endpoint = Optional.ofNullable(origin)
                .flatMap(other -> PeerPath.onSharedNetwork(other, container, family))
                .map(PeerPath::to)
                .or(() -> usualAddress(container))
                .orElseThrow(() -> new BadInputException(
                        named.name() + " has no " + family + " address", "connect it to a network that has " + family));
        return TraceEnd.at(container, endpoint);
    }

    TraceEnds in(Family other) {
        return new TraceEnds(topology, desired, other);
    }

    TraceEnd at(IpAddress address) {
        boolean floating = desired.in(Scope.HOST, AddressForward.class).stream()
                .anyMatch(forward -> forward.from().equals(address));
        if (floating
                || address.isLoopback()
                || topology.inventory().host().has(address)
                || desired.in(Scope.HOST, Address.class).stream()
                        .anyMatch(own -> own.address().equals(address))) {
            return TraceEnd.theHost(address);
        }
        return topology.allContainers().stream()
                .filter(container -> container.hasOwnNamespace())
                .flatMap(container -> container.addresses(family).stream()
                        .filter(endpoint -> endpoint.ip().equals(address))
                        .map(endpoint -> TraceEnd.at(container, endpoint)))
                .findFirst()
                .orElseGet(() -> TraceEnd.outside(address));
    }

    /** The client with the address that its routes would choose to reach this one. */
    TraceEnd facing(TraceEnd client, @Nullable IpAddress dialled) {
        if (client.container() == null) {
            return client;
        }
        ResolvedContainer container = client.container();
        return container.addresses(family).stream()
                .filter(endpoint -> dialled != null
                        && endpoint.network().subnets().stream()
                                .anyMatch(subnet -> subnet.block().contains(dialled)))
                .findFirst()
                .map(endpoint -> TraceEnd.at(container, endpoint))
                .orElse(client);
    }

    private Optional<EndpointAddress> usualAddress(ResolvedContainer container) {
        return container
                .dnatTarget(family)
                .or(() -> container.addresses(family).stream().findFirst());
    }

    private Optional<ResolvedContainer> linked(Peer alias, @Nullable ResolvedContainer origin) {
        return desired.links().stream()
                .filter(link -> origin != null
                        && link.container().equals(origin.name())
                        && link.alias().equals(alias.toString()))
                .findFirst()
                .map(ResolvedLink::target)
                .flatMap(topology::named);
    }
}
