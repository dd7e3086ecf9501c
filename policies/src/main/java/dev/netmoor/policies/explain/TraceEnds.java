package dev.netmoor.policies.explain;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds who a name or an address stands for, in one IP family. */
record TraceEnds(Topology topology, Desired desired, Family family) {
    /** Throws {@link BadInputException} if it stands for nobody. */
    TraceEnd find(Peer peer, @Nullable ResolvedContainer asker) {
        if (peer instanceof Peer.Addresses addresses) {
            return at(addresses.block().network());
        }
        if (peer == Peer.Keyword.HOST) {
            return TraceEnd.theHost(null);
        }
        ResolvedContainer named = linked(peer, asker)
                .or(() -> topology.peers().find(peer, asker).stream().findFirst())
                .orElseThrow(() -> new BadInputException(
                        "no running container is " + Text.quoted(peer.toString()), "see the names with docker ps"));
        ResolvedContainer member = topology.networkOwner(named);
        if (member.container().networkMode() == Container.NetworkMode.HOST) {
            return TraceEnd.theHost(null);
        }
        Topology.EndpointAddress seat = Optional.ofNullable(asker)
                .flatMap(other -> PeerPath.onSharedNetwork(other, member, family, topology))
                .map(PeerPath::to)
                .or(() -> usualSeat(member))
                .orElseThrow(() -> new BadInputException(
                        named.name() + " has no " + family + " address", "connect it to a network that has " + family));
        return TraceEnd.at(member, seat);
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
                .filter(member -> member.container().networkMode() == Container.NetworkMode.OWN)
                .flatMap(member -> topology.addresses(member, family).stream()
                        .filter(seat -> seat.address().equals(address))
                        .map(seat -> TraceEnd.at(member, seat)))
                .findFirst()
                .orElseGet(() -> TraceEnd.outside(address));
    }

    /** The client with the address that its routes would choose to reach this one. */
    TraceEnd facing(TraceEnd client, @Nullable IpAddress dialled) {
        if (client.member() == null) {
            return client;
        }
        ResolvedContainer member = client.member();
        return topology.addresses(member, family).stream()
                .filter(seat -> dialled != null
                        && seat.network().subnets().stream()
                                .anyMatch(subnet -> subnet.block().contains(dialled)))
                .findFirst()
                .map(seat -> TraceEnd.at(member, seat))
                .orElse(client);
    }

    private Optional<Topology.EndpointAddress> usualSeat(ResolvedContainer member) {
        return topology.dnatTarget(member, family)
                .or(() -> topology.addresses(member, family).stream().findFirst());
    }

    private Optional<ResolvedContainer> linked(Peer alias, @Nullable ResolvedContainer asker) {
        return desired.links().stream()
                .filter(link -> asker != null
                        && link.container().equals(asker.name())
                        && link.alias().equals(alias.toString()))
                .findFirst()
                .map(ResolvedLink::target)
                .flatMap(topology::named);
    }
}
