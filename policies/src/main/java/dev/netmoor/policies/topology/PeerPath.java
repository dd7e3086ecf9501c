package dev.netmoor.policies.topology;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a client container reaches a server container in one IP family.
 *
 * @param address the address that the client must dial
 * @param from the client's address; null if either container uses the host's network
 * @param to the server's address; null if either container uses the host's network
 */
public record PeerPath(
        IpAddress address,
        @Nullable EndpointAddress from,
        @Nullable EndpointAddress to) {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** Returns at most one path for each family, IPv4 first. */
    public static List<PeerPath> between(ResolvedContainer client, ResolvedContainer server) {
        List<PeerPath> direct = eachFamily(family -> onSharedNetwork(client, server, family));
        return direct.isEmpty() ? eachFamily(family -> throughHost(client, server, family)) : direct;
    }

    public static Optional<PeerPath> onSharedNetwork(
            ResolvedContainer client, ResolvedContainer server, Family family) {
        return onSharedNetworks(client, server, family).findFirst();
    }

    /** Returns a path for each network that both are on. Networks with icc on come first. */
    public static Stream<PeerPath> onSharedNetworks(ResolvedContainer client, ResolvedContainer server, Family family) {
        return client.addresses(family).stream()
                .sorted(Comparator.comparing(address -> !address.network().icc()))
                .flatMap(from -> server.addresses(family).stream()
                        .filter(to -> to.network().equals(from.network()))
                        .map(to -> new PeerPath(to.ip(), from, to)));
    }

    private static Optional<PeerPath> throughHost(ResolvedContainer client, ResolvedContainer server, Family family) {
        Optional<EndpointAddress> from = client.routableAddress(family);
        Optional<EndpointAddress> to = server.routableAddress(family);
        if (client.usesHostNetwork() || server.usesHostNetwork()) {
            Optional<IpAddress> address = client.usesHostNetwork() && server.usesHostNetwork()
                    ? Optional.of(LOCALHOST).filter(localhost -> family == Family.IPV4)
                    : to.map(EndpointAddress::ip).or(() -> from.flatMap(EndpointAddress::gateway));
            return address.map(dialled -> new PeerPath(dialled, null, null));
        }
        return from.flatMap(source -> to.map(target -> new PeerPath(target.ip(), source, target)));
    }

    private static List<PeerPath> eachFamily(Function<Family, Optional<PeerPath>> find) {
        return Stream.of(Family.values())
                .flatMap(family -> find.apply(family).stream())
                .toList();
    }
}
