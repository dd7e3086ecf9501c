package dev.netmoor.actuators.rtnetlink;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.routes.Route;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Manages routes in the main table. netmoor's routes are marked by their protocol number. */
final class RouteActuator implements Actuator {
    private record Found(Route route, RouteEntry entry) {}

    private final Rtnetlink network;

    RouteActuator(Rtnetlink network) {
        this.network = network;
    }

    @Override
    public Observed observe() {
        return describe(read(destination -> true));
    }

    /** Dumps all routes and keeps those with these destinations, because the kernel cannot get a route by its key. */
    @Override
    public Observed observe(List<Resource> resources) {
        return describe(read(destinationsOf(resources.stream())::contains));
    }

    private static Set<Cidr> destinationsOf(Stream<Resource> routes) {
        return routes.map(route -> ((Route) route).destination()).collect(Collectors.toSet());
    }

    private static Observed describe(List<Found> routes) {
        List<Route> ours = new ArrayList<>();
        List<Route> foreign = new ArrayList<>();
        routes.forEach(found -> (found.entry().isOurs() ? ours : foreign).add(found.route()));
        return new Observed(ours, foreign);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        ListMultimap<Object, Found> present = ArrayListMultimap.create();
        if (changes.stream().anyMatch(change -> change.before() != null)) {
            read(destinationsOf(changes.stream().map(Change::resource))::contains)
                    .forEach(found -> present.put(found.route().key(), found));
        }
        // A gateway must be reachable before a route can lead through it.
        return IndependentApply.apply(
                changes.stream()
                        .sorted(Comparator.comparing(change -> ((Route) change.resource()).gateway() != null))
                        .toList(),
                change -> apply(change, present.get(change.resource().key())));
    }

    private void apply(Change change, List<Found> sameKey) {
        Optional<Found> old = sameKey.stream()
                .filter(found -> (found.entry().isOurs() || isOnOurInterface(found))
                        && found.route().equals(change.before()))
                .findFirst();
        // The kernel replaces the first route with that key, even if it belongs to another program.
        boolean inPlace = change.after() != null
                && old.isPresent()
                && sameKey.stream().allMatch(found -> found.entry().isOurs() || found.equals(old.get()))
                && old.get().entry().canBeReplacedInPlace();
        old.ifPresent(sameKey::remove);
        if (!inPlace) {
            old.ifPresent(found -> network.delete(found.entry().delete()));
        }
        if (change.after() instanceof Route route) {
            write(route, inPlace ? Message.REPLACE : Message.EXCLUSIVE);
        }
    }

    /** The diff adopts routes that Docker added for netmoor only on netmoor's own interfaces. */
    private boolean isOnOurInterface(Found found) {
        return found.entry().device() != 0
                && network.links()
                        .at(found.entry().device())
                        .flatMap(LinkEntry::vethId)
                        .isPresent();
    }

    private void write(Route route, int flags) {
        if (route.gateway() != null
                && route.gateway().family() != route.destination().family()) {
            throw new ActuatorException(
                    "the gateway is not " + route.destination().family(), "use a gateway of the destination's family");
        }
        int device = route.device() == null ? 0 : network.use(route.device());
        network.socket().request(RouteEntry.write(route, device, flags));
    }

    private List<Found> read(Predicate<Cidr> destinations) {
        IntFunction<Optional<String>> names = network.names();
        List<Found> routes = new ArrayList<>();
        for (RouteEntry entry : network.socket()
                .dump(
                        RouteEntry.dump(),
                        message ->
                                RouteEntry.decode(message).filter(found -> destinations.test(found.destination())))) {
            if (entry.device() == 0) {
                routes.add(new Found(entry.toRoute(null), entry));
            } else {
                names.apply(entry.device()).ifPresent(name -> routes.add(new Found(entry.toRoute(name), entry)));
            }
        }
        return routes;
    }
}
