package dev.netmoor.reconciler.loop;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is wanted in a scope, and how much of the scope the next visit has to read. */
final class DirtyTracker {
    private static final Set<Subsystem> PLACED_BY_ROUTES = EnumSet.of(Subsystem.ROUTES, Subsystem.NEIGHBORS);

    /**
     * The work of one visit.
     *
     * @param wanted all that is wanted within the focus
     * @param news what is wanted anew or for a new cause, within the focus or not
     */
    record Task(ReadSet focus, List<DesiredResource> wanted, Collection<DesiredResource> news) {}

    private List<DesiredResource> wanted = List.of();
    private List<DesiredResource> served = List.of();
    private boolean changed;
    private final Multiset<ResourceKey> claims = HashMultiset.create();
    private final Set<Subsystem> inDoubt = EnumSet.allOf(Subsystem.class);

    void want(List<DesiredResource> newWanted) {
        changed |= !newWanted.equals(wanted);
        wanted = newWanted;
    }

    List<DesiredResource> wanted() {
        return wanted;
    }

    void doubt(Set<Subsystem> subsystems) {
        inDoubt.addAll(subsystems);
    }

    boolean hasWork() {
        return changed || !inDoubt.isEmpty();
    }

    /** Takes all the work off the agenda. */
    Task next() {
        Delta<DesiredResource> delta = Delta.between(served, wanted);
        delta.gone().forEach(item -> claims.remove(ResourceKey.of(item.resource())));
        delta.come().forEach(item -> claims.add(ResourceKey.of(item.resource())));
        List<Resource> touched = Sets.symmetricDifference(demands(delta.gone()), demands(delta.come())).stream()
                .map(Demand::resource)
                .toList();
        doubtWhatHasRivals(touched, delta.come());
        doubtWhatIsPlacedByRoutes(touched);
        ReadSet focus = ReadSet.on(inDoubt, touched);
        served = wanted;
        changed = false;
        inDoubt.clear();
        Stream<DesiredResource> candidates = focus.whole().isEmpty() ? delta.come().stream() : wanted.stream();
        return new Task(
                focus, candidates.filter(item -> focus.covers(item.resource())).toList(), delta.come());
    }

    /** A new cause is no reason to read the kernel. */
    private record Demand(Resource resource, DesiredResource.Mode mode) {}

    private static Set<Demand> demands(Collection<DesiredResource> items) {
        return items.stream()
                .map(item -> new Demand(item.resource(), item.mode()))
                .collect(Collectors.toSet());
    }

    /** Which of several gets a place depends on their order in the whole list. */
    private void doubtWhatHasRivals(List<Resource> touched, Collection<DesiredResource> come) {
        Set<ResourceKey> newlyClaimed =
                come.stream().map(item -> ResourceKey.of(item.resource())).collect(Collectors.toSet());
        for (Resource resource : touched) {
            ResourceKey slot = ResourceKey.of(resource);
            if (claims.count(slot) > (newlyClaimed.contains(slot) ? 1 : 0)) {
                inDoubt.add(slot.kind().subsystem());
            }
        }
    }

    /** Any route can decide the device of a route or neighbor that names none. */
    private void doubtWhatIsPlacedByRoutes(List<Resource> touched) {
        boolean concerned = PLACED_BY_ROUTES.stream().anyMatch(inDoubt::contains)
                || touched.stream()
                        .anyMatch(resource ->
                                PLACED_BY_ROUTES.contains(resource.kind().subsystem()));
        if (concerned
                && Stream.concat(touched.stream(), wanted.stream().map(DesiredResource::resource))
                        .anyMatch(DirtyTracker::namesNoDevice)) {
            inDoubt.addAll(PLACED_BY_ROUTES);
        }
    }

    private static boolean namesNoDevice(Resource resource) {
        return resource instanceof Route route
                ? route.type() == Route.Type.UNICAST && route.device() == null
                : resource instanceof Neighbor neighbor && neighbor.device() == null;
    }
}
