package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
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
import dev.netmoor.policies.topology.EndpointAddress;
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

    /** @param provenance null for what Docker, the kernel or the container itself made */
    private record Entry<R>(R resource, @Nullable Provenance provenance) {}

    private final Topology topology;
    private final ResolvedContainer container;
    private final List<Entry<Resource>> entries = new ArrayList<>();

    /** Without {@code observed}, the namespace is taken to be as Docker makes it. */
    ContainerRoutes(
            Topology topology, ResolvedContainer container, List<DesiredResource> ours, @Nullable Observed observed) {
        this.topology = topology;
        this.container = container;
        ours.forEach(desired -> entries.add(new Entry<>(desired.resource(), desired.provenance())));
        (observed == null ? routesMadeByDocker() : observed.foreign().stream())
                .forEach(resource -> entries.add(new Entry<>(resource, null)));
    }

    Hop towards(IpAddress address) {
        Optional<Entry<Route>> best = bestRoute(address);
        if (best.isEmpty()) {
            return Hop.dropped(lackOfRoute(address));
        }
        Route route = best.get().resource();
        Provenance provenance = best.get().provenance();
        if (EnumSet.of(Route.Type.BLACKHOLE, Route.Type.UNREACHABLE, Route.Type.PROHIBIT)
                .contains(route.type())) {
            return Hop.dropped(decision(false, provenance, "its " + route + " drops packets to " + address));
        }
        IpAddress next = Objects.requireNonNullElse(route.gateway(), address);
        Optional<EndpointAddress> endpoint = endpointOf(route, address.family());
        if (endpoint.isEmpty() && topology.inventory().host().has(next)) {
            // Docker leads out of its overlay networks by a bridge that it does not list among the container's.
            endpoint = container.addresses(address.family()).stream().findFirst();
        }
        if (endpoint.isEmpty()) {
            String text = "its " + route + " takes it into a device that netmoor cannot see through";
            return new Hop(Hop.Kind.TUNNEL, null, null, decision(true, provenance, text));
        }
        Optional<ResolvedContainer> neighbor = holderOf(next, endpoint.get().network());
        Optional<Decision> misdirection = misdirection(next, endpoint.get(), neighbor);
        if (misdirection.isPresent()) {
            return new Hop(Hop.Kind.MISADDRESSED, endpoint.get(), null, misdirection.get());
        }
        if (next.equals(address)) {
            boolean toHost = endpoint.get().gateway().filter(address::equals).isPresent() && neighbor.isEmpty();
            return new Hop(toHost ? Hop.Kind.ROUTER : Hop.Kind.ON_LINK, endpoint.get(), null, null);
        }
        return neighbor.isEmpty()
                ? new Hop(Hop.Kind.ROUTER, endpoint.get(), null, null)
                : new Hop(
                        Hop.Kind.GATEWAY,
                        endpoint.get(),
                        neighbor.get(),
                        decision(
                                true,
                                provenance,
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
                || container.addresses(address.family()).stream()
                        .anyMatch(endpoint -> endpoint.ip().equals(address));
    }

    /** Where {@code localhost} leads this port of its loopback, and the setting that says so. */
    Optional<DesiredResource> redirectOf(IpAddress address, Traffic traffic) {
        return all(Redirect.class)
                .filter(entry -> entry.resource().from().address().equals(address)
                        && Traffic.of(entry.resource().from().ports()).contains(traffic))
                .findFirst()
                .map(entry -> new DesiredResource(entry.resource(), requireNonNull(entry.provenance())));
    }

    private Optional<Entry<Route>> bestRoute(IpAddress address) {
        return all(Route.class)
                .filter(entry -> entry.resource().destination().contains(address))
                .min(Comparator.comparingInt((Entry<Route> entry) ->
                                -entry.resource().destination().length())
                        .thenComparingLong(entry -> entry.resource().metric()));
    }

    private Optional<EndpointAddress> endpointOf(Route route, Family family) {
        IpAddress next =
                Objects.requireNonNullElse(route.gateway(), route.destination().network());
        List<IpAddress> onDevice = all(Address.class)
                .map(Entry::resource)
                .filter(own -> own.device().equals(route.device()))
                .map(Address::address)
                .toList();
        return container.addresses(family).stream()
                .filter(endpoint -> onDevice.isEmpty()
                        ? endpoint.network().subnetOf(next).isPresent()
                                || endpoint.gateway().filter(next::equals).isPresent()
                        : onDevice.contains(endpoint.ip()))
                .findFirst();
    }

    private Optional<ResolvedContainer> holderOf(IpAddress address, Network network) {
        return topology.allContainers().stream()
                .filter(other -> other.hasOwnNamespace())
                .filter(other -> other.addresses(address.family()).stream()
                        .anyMatch(endpoint -> endpoint.network().equals(network)
                                && endpoint.ip().equals(address)))
                .findFirst();
    }

    /** A fixed neighbor entry that has another MAC address than the next hop really has. */
    private Optional<Decision> misdirection(
            IpAddress next, EndpointAddress endpoint, Optional<ResolvedContainer> neighbor) {
        Optional<Mac> real = neighbor.isPresent()
                ? neighbor.get().addresses(next.family()).stream()
                        .filter(theirs -> theirs.ip().equals(next))
                        .flatMap(theirs -> Stream.ofNullable(theirs.endpoint().mac()))
                        .findFirst()
                : endpoint.gateway().filter(next::equals).flatMap(gateway -> HostMacs.beside(endpoint, topology));
        return all(Neighbor.class)
                .filter(entry -> entry.resource().address().equals(next))
                .filter(entry ->
                        real.filter(mac -> !mac.equals(entry.resource().mac())).isPresent())
                .findFirst()
                .map(entry -> decision(
                        false,
                        entry.provenance(),
                        "its " + entry.resource() + " is wrong: that address is at " + real.get()));
    }

    private Decision lackOfRoute(IpAddress address) {
        String lack = container.name() + " has no route to " + address;
        List<Network> networks = container.addresses(address.family()).stream()
                .map(EndpointAddress::network)
                .toList();
        return networks.stream()
                .filter(network -> networks.stream().allMatch(Network::internal))
                .findFirst()
                .map(network -> new Decision(
                        false,
                        network.isNetmoorNetwork() ? Provenance.ofNetwork(null, network) : Provenance.DOCKER,
                        "the network " + network.name() + " is internal, so " + lack))
                .orElseGet(() -> Decision.ofKernel(false, lack));
    }

    private Decision decision(boolean allows, @Nullable Provenance provenance, String text) {
        return new Decision(
                allows, provenance == null ? Provenance.of(container.name(), "its own routing") : provenance, text);
    }

    private Stream<Resource> routesMadeByDocker() {
        boolean internalHasGateway = topology.inventory().docker().internalNetworksHaveGateway();
        return Stream.of(Family.values()).flatMap(family -> {
            List<EndpointAddress> endpoints = container.addresses(family);
            Stream<Route> onLink = endpoints.stream()
                    .flatMap(endpoint -> endpoint.network().subnetOf(endpoint.ip()).stream())
                    .map(subnet -> new Route(Route.Type.UNICAST, subnet.block(), null, null, 0));
            Stream<Route> defaultRoute = endpoints.stream()
                    .filter(endpoint -> !endpoint.network().isNetmoorNetwork()
                            && (!endpoint.network().internal() || internalHasGateway))
                    .flatMap(endpoint -> endpoint.network().subnetOf(endpoint.ip()).stream())
                    .limit(1)
                    .map(subnet -> Route.via(Cidr.everything(family), subnet.gatewayOrFirst(), null));
            return Stream.concat(onLink, defaultRoute);
        });
    }

    private <R extends Resource> Stream<Entry<R>> all(Class<R> type) {
        return entries.stream()
                .filter(entry -> type.isInstance(entry.resource()))
                .map(entry -> new Entry<>(type.cast(entry.resource()), entry.provenance()));
    }
}
