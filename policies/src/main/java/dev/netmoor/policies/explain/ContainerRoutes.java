package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.networks.HostMacs;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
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
    private record Entry<R>(R resource, @Nullable Provenance cause) {}

    private final Topology topology;
    private final ResolvedContainer member;
    private final List<Entry<Resource>> entries = new ArrayList<>();

    /** Without {@code observed}, the namespace is taken to be as Docker makes it. */
    ContainerRoutes(
            Topology topology, ResolvedContainer member, List<DesiredResource> ours, @Nullable Observed observed) {
        this.topology = topology;
        this.member = member;
        ours.forEach(wanted -> entries.add(new Entry<>(wanted.resource(), wanted.provenance())));
        (observed == null ? dockersOwn() : observed.foreign().stream())
                .forEach(resource -> entries.add(new Entry<>(resource, null)));
    }

    Hop towards(IpAddress address) {
        Optional<Entry<Route>> best = bestRoute(address);
        if (best.isEmpty()) {
            return Hop.dropped(lackOfRoute(address));
        }
        Route route = best.get().resource();
        Provenance cause = best.get().cause();
        if (EnumSet.of(Route.Type.BLACKHOLE, Route.Type.UNREACHABLE, Route.Type.PROHIBIT)
                .contains(route.type())) {
            return Hop.dropped(reason(false, cause, "its " + route + " is a dead end for " + address));
        }
        IpAddress next = Objects.requireNonNullElse(route.gateway(), address);
        Optional<Topology.EndpointAddress> seat = seatOf(route, address.family());
        if (seat.isEmpty() && topology.inventory().host().has(next)) {
            // Docker leads out of its overlay networks by a bridge that it does not list among the container's.
            seat = topology.addresses(member, address.family()).stream().findFirst();
        }
        if (seat.isEmpty()) {
            String text = "its " + route + " takes it into a device that netmoor cannot see through";
            return new Hop(Hop.Kind.TUNNEL, null, null, reason(true, cause, text));
        }
        Optional<ResolvedContainer> neighbor = holderOf(next, seat.get().network());
        Optional<TraceResult.Reason> misdirection = misdirection(next, seat.get(), neighbor);
        if (misdirection.isPresent()) {
            return new Hop(Hop.Kind.MISADDRESSED, seat.get(), null, misdirection.get());
        }
        if (next.equals(address)) {
            boolean toHost =
                    topology.gateway(seat.get()).filter(address::equals).isPresent() && neighbor.isEmpty();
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
                || topology.addresses(member, address.family()).stream()
                        .anyMatch(seat -> seat.address().equals(address));
    }

    /** Where {@code localhost} leads this port of its loopback, and the setting that says so. */
    Optional<DesiredResource> redirectOf(IpAddress address, Traffic traffic) {
        return all(Redirect.class)
                .filter(entry -> entry.resource().from().address().equals(address)
                        && Traffic.of(entry.resource().from().ports()).contains(traffic))
                .findFirst()
                .map(entry -> new DesiredResource(entry.resource(), requireNonNull(entry.cause())));
    }

    private Optional<Entry<Route>> bestRoute(IpAddress address) {
        return all(Route.class)
                .filter(entry -> entry.resource().destination().contains(address))
                .min(Comparator.comparingInt((Entry<Route> entry) ->
                                -entry.resource().destination().length())
                        .thenComparingLong(entry -> entry.resource().metric()));
    }

    private Optional<Topology.EndpointAddress> seatOf(Route route, Family family) {
        IpAddress next =
                Objects.requireNonNullElse(route.gateway(), route.destination().network());
        List<IpAddress> onDevice = all(Address.class)
                .map(Entry::resource)
                .filter(own -> own.device().equals(route.device()))
                .map(Address::address)
                .toList();
        return topology.addresses(member, family).stream()
                .filter(seat -> onDevice.isEmpty()
                        ? seat.network().subnetOf(next).isPresent()
                                || topology.gateway(seat).filter(next::equals).isPresent()
                        : onDevice.contains(seat.address()))
                .findFirst();
    }

    private Optional<ResolvedContainer> holderOf(IpAddress address, Network network) {
        return topology.allContainers().stream()
                .filter(other -> other.container().networkMode() == Container.NetworkMode.OWN)
                .filter(other -> topology.addresses(other, address.family()).stream()
                        .anyMatch(seat ->
                                seat.network().equals(network) && seat.address().equals(address)))
                .findFirst();
    }

    /** A fixed neighbor entry that has another MAC address than the next hop really has. */
    private Optional<TraceResult.Reason> misdirection(
            IpAddress next, Topology.EndpointAddress seat, Optional<ResolvedContainer> neighbor) {
        Optional<Mac> real = neighbor.isPresent()
                ? topology.addresses(neighbor.get(), next.family()).stream()
                        .filter(theirs -> theirs.address().equals(next))
                        .flatMap(theirs -> Stream.ofNullable(theirs.endpoint().mac()))
                        .findFirst()
                : topology.gateway(seat).filter(next::equals).flatMap(gateway -> HostMacs.beside(seat, topology));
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

    private TraceResult.Reason lackOfRoute(IpAddress address) {
        String lack = member.name() + " has no route to " + address;
        List<Network> networks = topology.addresses(member, address.family()).stream()
                .map(Topology.EndpointAddress::network)
                .toList();
        return networks.stream()
                .filter(network -> networks.stream().allMatch(Network::internal))
                .findFirst()
                .map(network -> new TraceResult.Reason(
                        false,
                        null,
                        network.isNetmoorNetwork() ? network.place() : "Docker",
                        "the network " + network.name() + " is internal, so " + lack))
                .orElseGet(() -> new TraceResult.Reason(false, null, "the kernel", lack));
    }

    private TraceResult.Reason reason(boolean allows, @Nullable Provenance cause, String text) {
        return TraceResult.Reason.of(
                allows, cause == null ? Provenance.of(member.name(), "its own routing") : cause, text);
    }

    private Stream<Resource> dockersOwn() {
        boolean internalHasGateway = topology.inventory().docker().majorVersion() < FIRST_WITHOUT_INTERNAL_GATEWAY;
        return Stream.of(Family.values()).flatMap(family -> {
            List<Topology.EndpointAddress> seats = topology.addresses(member, family);
            Stream<Route> onLink = seats.stream()
                    .flatMap(seat -> seat.network().subnetOf(seat.address()).stream())
                    .map(subnet -> new Route(Route.Type.UNICAST, subnet.block(), null, null, 0));
            Stream<Route> wayOut = seats.stream()
                    .filter(seat -> !seat.network().isNetmoorNetwork()
                            && (!seat.network().internal() || internalHasGateway))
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
