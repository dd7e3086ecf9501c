package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Neighbor;
import dev.netmoor.model.resource.Redirect;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Route;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks addresses up in the routes, neighbors and redirects of one container's network namespace. */
final class ContainerRoutes {
    /** From this version on, Docker gives a container no default route on an internal network. */
    private static final int FIRST_WITHOUT_INTERNAL_GATEWAY = 26;

    /** @param cause null for what Docker, the kernel or the container itself made */
    private record Entry<R>(R resource, @Nullable Cause cause) {}

    private final Roster roster;
    private final Member member;
    private final List<Entry<Resource>> entries = new ArrayList<>();

    /** Without {@code observed}, the namespace is taken to be as Docker makes it. */
    ContainerRoutes(Roster roster, Member member, List<Wanted> ours, @Nullable Observed observed) {
        this.roster = roster;
        this.member = member;
        ours.forEach(wanted -> entries.add(new Entry<>(wanted.resource(), wanted.cause())));
        (observed == null ? dockersOwn() : observed.foreign().stream())
                .forEach(resource -> entries.add(new Entry<>(resource, null)));
    }

    Hop towards(IpAddress address) {
        Optional<Entry<Route>> best = bestRoute(address);
        if (best.isEmpty()) {
            return Hop.dropped(lackOfRoute(address));
        }
        Route route = best.get().resource();
        Cause cause = best.get().cause();
        if (EnumSet.of(Route.Type.BLACKHOLE, Route.Type.UNREACHABLE, Route.Type.PROHIBIT)
                .contains(route.type())) {
            return Hop.dropped(reason(false, cause, "its " + route + " is a dead end for " + address));
        }
        IpAddress next = Objects.requireNonNullElse(route.gateway(), address);
        Optional<Roster.Seat> seat = seatOf(route, address.family());
        if (seat.isEmpty() && roster.inventory().host().has(next)) {
            // Docker leads out of its overlay networks by a bridge that it does not list among the container's.
            seat = roster.seats(member, address.family()).stream().findFirst();
        }
        if (seat.isEmpty()) {
            String text = "its " + route + " takes it into a device that netmoor cannot see through";
            return new Hop(Hop.Kind.TUNNEL, null, null, reason(true, cause, text));
        }
        Optional<Member> neighbor = holderOf(next, seat.get().network());
        Optional<Verdict.Reason> misdirection = misdirection(next, seat.get(), neighbor);
        if (misdirection.isPresent()) {
            return new Hop(Hop.Kind.MISADDRESSED, seat.get(), null, misdirection.get());
        }
        if (next.equals(address)) {
            boolean toHost = roster.gateway(seat.get()).filter(address::equals).isPresent() && neighbor.isEmpty();
            return new Hop(toHost ? Hop.Kind.ROUTER : Hop.Kind.ON_LINK, seat.get(), null, null);
        }
        return neighbor.isEmpty()
                ? new Hop(Hop.Kind.ROUTER, seat.get(), null, null)
                : new Hop(
                        Hop.Kind.GATEWAY,
                        seat.get(),
                        neighbor.get(),
                        reason(
                                true,
                                cause,
                                "its " + route + " leads to " + neighbor.get().name()));
    }

    /** Whether the address lies in a network behind one of its tunnels. A default route says nothing of that. */
    boolean hasBehindTunnel(IpAddress address) {
        return bestRoute(address)
                        .filter(best -> best.resource().destination().length() > 1)
                        .isPresent()
                && towards(address).kind() == Hop.Kind.TUNNEL;
    }

    boolean has(IpAddress address) {
        return all(Address.class).anyMatch(own -> own.resource().address().equals(address))
                || roster.seats(member, address.family()).stream()
                        .anyMatch(seat -> seat.address().equals(address));
    }

    /** Where {@code localhost} leads this port of its loopback, and the setting that says so. */
    Optional<Wanted> redirectOf(IpAddress address, Traffic traffic) {
        return all(Redirect.class)
                .filter(entry -> entry.resource().from().address().equals(address)
                        && Traffic.of(entry.resource().from().ports()).contains(traffic))
                .findFirst()
                .map(entry -> new Wanted(entry.resource(), requireNonNull(entry.cause())));
    }

    private Optional<Entry<Route>> bestRoute(IpAddress address) {
        return all(Route.class)
                .filter(entry -> entry.resource().destination().contains(address))
                .min(Comparator.comparingInt((Entry<Route> entry) ->
                                -entry.resource().destination().length())
                        .thenComparingLong(entry -> entry.resource().metric()));
    }

    private Optional<Roster.Seat> seatOf(Route route, Family family) {
        IpAddress next =
                Objects.requireNonNullElse(route.gateway(), route.destination().network());
        List<IpAddress> onDevice = all(Address.class)
                .map(Entry::resource)
                .filter(own -> own.device().equals(route.device()))
                .map(Address::address)
                .toList();
        return roster.seats(member, family).stream()
                .filter(seat -> onDevice.isEmpty()
                        ? seat.network().subnetOf(next).isPresent()
                                || roster.gateway(seat).filter(next::equals).isPresent()
                        : onDevice.contains(seat.address()))
                .findFirst();
    }

    private Optional<Member> holderOf(IpAddress address, Network network) {
        return roster.everyone().stream()
                .filter(other -> other.container().networkMode() == Container.NetworkMode.OWN)
                .filter(other -> roster.seats(other, address.family()).stream()
                        .anyMatch(seat ->
                                seat.network().equals(network) && seat.address().equals(address)))
                .findFirst();
    }

    /** A fixed neighbor entry that has another MAC address than the next hop really has. */
    private Optional<Verdict.Reason> misdirection(IpAddress next, Roster.Seat seat, Optional<Member> neighbor) {
        Optional<Mac> real = neighbor.isPresent()
                ? roster.seats(neighbor.get(), next.family()).stream()
                        .filter(theirs -> theirs.address().equals(next))
                        .flatMap(theirs -> Stream.ofNullable(theirs.endpoint().mac()))
                        .findFirst()
                : roster.gateway(seat).filter(next::equals).flatMap(gateway -> HostMacs.beside(seat, roster));
        return all(Neighbor.class)
                .filter(entry -> entry.resource().address().equals(next))
                .filter(entry ->
                        real.filter(mac -> !mac.equals(entry.resource().mac())).isPresent())
                .findFirst()
                .map(entry -> reason(
                        false,
                        entry.cause(),
                        "its " + entry.resource() + " is wrong: that address is at " + real.get()));
    }

    private Verdict.Reason lackOfRoute(IpAddress address) {
        String lack = member.name() + " has no route to " + address;
        List<Network> networks = roster.seats(member, address.family()).stream()
                .map(Roster.Seat::network)
                .toList();
        return networks.stream()
                .filter(network -> networks.stream().allMatch(Network::internal))
                .findFirst()
                .map(network -> new Verdict.Reason(
                        false,
                        null,
                        network.isOwn() ? network.place() : "Docker",
                        "the network " + network.name() + " is internal, so " + lack))
                .orElseGet(() -> new Verdict.Reason(false, null, "the kernel", lack));
    }

    private Verdict.Reason reason(boolean allows, @Nullable Cause cause, String text) {
        return Verdict.Reason.of(allows, cause == null ? Cause.of(member.name(), "its own routing") : cause, text);
    }

    private Stream<Resource> dockersOwn() {
        boolean internalHasGateway = roster.inventory().engine().majorVersion() < FIRST_WITHOUT_INTERNAL_GATEWAY;
        return Stream.of(Family.values()).flatMap(family -> {
            List<Roster.Seat> seats = roster.seats(member, family);
            Stream<Route> onLink = seats.stream()
                    .flatMap(seat -> seat.network().subnetOf(seat.address()).stream())
                    .map(subnet -> new Route(Route.Type.UNICAST, subnet.block(), null, null, 0));
            Stream<Route> wayOut = seats.stream()
                    .filter(seat -> !seat.network().isOwn() && (!seat.network().internal() || internalHasGateway))
                    .flatMap(seat -> seat.network().subnetOf(seat.address()).stream())
                    .limit(1)
                    .map(subnet -> Route.via(Cidr.everything(family), subnet.gatewayOrFirst(), null));
            return Stream.concat(onLink, wayOut);
        });
    }

    private <R extends Resource> Stream<Entry<R>> all(Class<R> type) {
        return entries.stream()
                .filter(entry -> type.isInstance(entry.resource()))
                .map(entry -> new Entry<>(type.cast(entry.resource()), entry.cause()));
    }
}
