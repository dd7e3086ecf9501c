package dev.netmoor.policies;

import dev.netmoor.model.inventory.Container;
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
record Way(IpAddress address, Roster.@Nullable Seat from, Roster.@Nullable Seat to) {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** IPv4 first. Empty if there is no way. */
    static List<Way> between(Member asker, Member peer, Roster roster) {
        List<Way> direct = eachFamily(family -> onSharedNetwork(asker, peer, family, roster));
        return direct.isEmpty() ? eachFamily(family -> throughHost(asker, peer, family, roster)) : direct;
    }

    /** Prefers a network on which Docker lets the two talk. */
    static Optional<Way> onSharedNetwork(Member asker, Member peer, Family family, Roster roster) {
        return onSharedNetworks(asker, peer, family, roster).findFirst();
    }

    /** One for each network that the two share, in that order of preference. */
    static Stream<Way> onSharedNetworks(Member asker, Member peer, Family family, Roster roster) {
        return roster.seats(asker, family).stream()
                .sorted(Comparator.comparing(seat -> !seat.network().icc()))
                .flatMap(from -> roster.seats(peer, family).stream()
                        .filter(to -> to.network().equals(from.network()))
                        .map(to -> new Way(to.address(), from, to)));
    }

    private static Optional<Way> throughHost(Member asker, Member peer, Family family, Roster roster) {
        Optional<Roster.Seat> from = roster.bridgedSeat(asker, family);
        Optional<Roster.Seat> to = roster.bridgedSeat(peer, family);
        if (isHost(asker) || isHost(peer)) {
            Optional<IpAddress> address = isHost(asker) && isHost(peer)
                    ? Optional.of(LOCALHOST).filter(localhost -> family == Family.IPV4)
                    : to.map(Roster.Seat::address).or(() -> from.flatMap(roster::gateway));
            return address.map(dialled -> new Way(dialled, null, null));
        }
        return from.flatMap(source -> to.map(target -> new Way(target.address(), source, target)));
    }

    private static boolean isHost(Member member) {
        return member.container().networkMode() == Container.NetworkMode.HOST;
    }

    private static List<Way> eachFamily(Function<Family, Optional<Way>> find) {
        return Arrays.stream(Family.values())
                .flatMap(family -> find.apply(family).stream())
                .toList();
    }
}
