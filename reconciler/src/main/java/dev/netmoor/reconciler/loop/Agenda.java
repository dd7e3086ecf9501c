package dev.netmoor.reconciler.loop;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import dev.netmoor.model.Delta;
import dev.netmoor.model.plan.Focus;
import dev.netmoor.model.plan.Slot;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Neighbor;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Subsystem;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is wanted in a scope, and how much of the scope the next visit has to read. */
final class Agenda {
    private static final Set<Subsystem> PLACED_BY_ROUTES = EnumSet.of(Subsystem.ROUTES, Subsystem.NEIGHBORS);

    /**
     * The work of one visit.
     *
     * @param wanted all that is wanted within the focus
     * @param news what is wanted anew or for a new cause, within the focus or not
     */
    record Task(Focus focus, List<Wanted> wanted, Collection<Wanted> news) {}

    private List<Wanted> wanted = List.of();
    private List<Wanted> served = List.of();
    private boolean changed;
    private final Multiset<Slot> claims = HashMultiset.create();
    private final Set<Subsystem> inDoubt = EnumSet.allOf(Subsystem.class);

    void want(List<Wanted> newWanted) {
        changed |= !newWanted.equals(wanted);
        wanted = newWanted;
    }

    List<Wanted> wanted() {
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
        Delta<Wanted> delta = Delta.between(served, wanted);
        delta.gone().forEach(item -> claims.remove(Slot.of(item.resource())));
        delta.come().forEach(item -> claims.add(Slot.of(item.resource())));
        List<Resource> touched = Sets.symmetricDifference(demands(delta.gone()), demands(delta.come())).stream()
                .map(Demand::resource)
                .toList();
        doubtWhatHasRivals(touched, delta.come());
        doubtWhatIsPlacedByRoutes(touched);
        Focus focus = Focus.on(inDoubt, touched);
        served = wanted;
        changed = false;
        inDoubt.clear();
        Stream<Wanted> candidates = focus.whole().isEmpty() ? delta.come().stream() : wanted.stream();
        return new Task(
                focus, candidates.filter(item -> focus.covers(item.resource())).toList(), delta.come());
    }

    /** A new cause is no reason to read the kernel. */
    private record Demand(Resource resource, Wanted.Mode mode) {}

    private static Set<Demand> demands(Collection<Wanted> items) {
        return items.stream()
                .map(item -> new Demand(item.resource(), item.mode()))
                .collect(Collectors.toSet());
    }

    /** Which of several gets a place depends on their order in the whole list. */
    private void doubtWhatHasRivals(List<Resource> touched, Collection<Wanted> come) {
        Set<Slot> newlyClaimed =
                come.stream().map(item -> Slot.of(item.resource())).collect(Collectors.toSet());
        for (Resource resource : touched) {
            Slot slot = Slot.of(resource);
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
                && Stream.concat(touched.stream(), wanted.stream().map(Wanted::resource))
                        .anyMatch(Agenda::namesNoDevice)) {
            inDoubt.addAll(PLACED_BY_ROUTES);
        }
    }

    private static boolean namesNoDevice(Resource resource) {
        return resource instanceof Route route
                ? route.type() == Route.Type.UNICAST && route.device() == null
                : resource instanceof Neighbor neighbor && neighbor.device() == null;
    }
}
