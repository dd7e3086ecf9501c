package dev.netmoor.policies.topology;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one container reaches another in one IP family.
 *
 * @param address what the first one must dial
 * @param from its own seat; null if either uses the host's network
 * @param to the other's seat; null if either uses the host's network
 */
public record PeerPath(
        IpAddress address, Topology.@Nullable EndpointAddress from, Topology.@Nullable EndpointAddress to) {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** IPv4 first. Empty if there is no way. */
    public static List<PeerPath> between(ResolvedContainer asker, ResolvedContainer peer, Topology topology) {
        List<PeerPath> direct = eachFamily(family -> onSharedNetwork(asker, peer, family, topology));
        return direct.isEmpty() ? eachFamily(family -> throughHost(asker, peer, family, topology)) : direct;
    }

    /** Prefers a network on which Docker lets the two talk. */
    public static Optional<PeerPath> onSharedNetwork(
            ResolvedContainer asker, ResolvedContainer peer, Family family, Topology topology) {
        return onSharedNetworks(asker, peer, family, topology).findFirst();
    }

    /** One for each network that the two share, in that order of preference. */
    public static Stream<PeerPath> onSharedNetworks(
            ResolvedContainer asker, ResolvedContainer peer, Family family, Topology topology) {
        return topology.addresses(asker, family).stream()
                .sorted(Comparator.comparing(seat -> !seat.network().icc()))
                .flatMap(from -> topology.addresses(peer, family).stream()
                        .filter(to -> to.network().equals(from.network()))
                        .map(to -> new PeerPath(to.address(), from, to)));
    }

    private static Optional<PeerPath> throughHost(
            ResolvedContainer asker, ResolvedContainer peer, Family family, Topology topology) {
        Optional<Topology.EndpointAddress> from = topology.routableAddress(asker, family);
        Optional<Topology.EndpointAddress> to = topology.routableAddress(peer, family);
        if (isHost(asker) || isHost(peer)) {
            Optional<IpAddress> address = isHost(asker) && isHost(peer)
                    ? Optional.of(LOCALHOST).filter(localhost -> family == Family.IPV4)
                    : to.map(Topology.EndpointAddress::address).or(() -> from.flatMap(topology::gateway));
            return address.map(dialled -> new PeerPath(dialled, null, null));
        }
        return from.flatMap(source -> to.map(target -> new PeerPath(target.address(), source, target)));
    }

    private static boolean isHost(ResolvedContainer member) {
        return member.container().networkMode() == Container.NetworkMode.HOST;
    }

    private static List<PeerPath> eachFamily(Function<Family, Optional<PeerPath>> find) {
        return Arrays.stream(Family.values())
                .flatMap(family -> find.apply(family).stream())
                .toList();
    }
}
