package dev.netmoor.reconciler.loop.scope;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tracks a scope's desired resources, and which parts of the scope the next reconcile must read. */
final class DirtyTracker {
    private static final Set<Subsystem> PLACED_BY_ROUTES = EnumSet.of(Subsystem.ROUTES, Subsystem.NEIGHBORS);

    /**
     * The work of one reconcile.
     *
     * @param desired all desired resources within the read set
     * @param added the resources that are new or have a new provenance, inside or outside the read set
     */
    record Task(ReadSet readSet, List<DesiredResource> desired, Collection<DesiredResource> added) {}

    private List<DesiredResource> desired = List.of();
    private List<DesiredResource> lastReconciled = List.of();
    private Delta<DesiredResource> delta = Delta.between(lastReconciled, desired);
    private final Multiset<ResourceKey> claims = HashMultiset.create();
    private final Set<Subsystem> dirty = EnumSet.allOf(Subsystem.class);

    @SuppressWarnings("ReferenceEquality") // A scope without changes keeps its list.
    void setDesired(List<DesiredResource> current) {
        if (current != desired) {
            desired = current;
            delta = Delta.between(lastReconciled, current);
        }
    }

    List<DesiredResource> desired() {
        return desired;
    }

    void markDirty(Set<Subsystem> subsystems) {
        dirty.addAll(subsystems);
    }

    boolean hasWork() {
        return !delta.isEmpty() || !dirty.isEmpty();
    }

    /** Returns all pending work, and marks the scope clean. */
    Task next() {
        delta.gone().forEach(item -> claims.remove(ResourceKey.of(item.resource())));
        delta.come().forEach(item -> claims.add(ResourceKey.of(item.resource())));
        Set<Demand> withdrawn = delta.gone().stream().map(Demand::of).collect(Collectors.toSet());
        List<Resource> touched = newlyDemanded(withdrawn);
        touched.forEach(resource -> markDirtyIfContested(resource, 1));
        if (!withdrawn.isEmpty()) {
            Set<ResourceKey> newlyClaimed = delta.come().stream()
                    .map(item -> ResourceKey.of(item.resource()))
                    .collect(Collectors.toSet());
            for (Demand demand : withdrawn) {
                touched.add(demand.resource());
                markDirtyIfContested(
                        demand.resource(), newlyClaimed.contains(ResourceKey.of(demand.resource())) ? 1 : 0);
            }
        }
        markRouteDependentsDirty(touched);
        ReadSet readSet = ReadSet.on(dirty, touched);
        Collection<DesiredResource> added = delta.come();
        lastReconciled = desired;
        delta = Delta.between(desired, desired);
        dirty.clear();
        Stream<DesiredResource> candidates = readSet.whole().isEmpty() ? added.stream() : desired.stream();
        return new Task(
                readSet,
                candidates.filter(item -> readSet.covers(item.resource())).toList(),
                added);
    }

    /** A resource without its provenance, because a change of provenance alone needs no kernel read. */
    private record Demand(Resource resource, DesiredResource.Mode mode) {
        static Demand of(DesiredResource item) {
            return new Demand(item.resource(), item.mode());
        }
    }

    /** Returns the resources that were not demanded before, and takes those that are still demanded out of the set. */
    private List<Resource> newlyDemanded(Set<Demand> withdrawn) {
        Set<Demand> renewed = new HashSet<>();
        List<Resource> added = new ArrayList<>();
        for (DesiredResource item : delta.come()) {
            if (withdrawn.contains(Demand.of(item))) {
                renewed.add(Demand.of(item));
            } else {
                added.add(item.resource());
            }
        }
        withdrawn.removeAll(renewed);
        return added;
    }

    /** When several resources claim one key, their order in the whole list decides the winner. */
    private void markDirtyIfContested(Resource resource, int newClaims) {
        if (claims.count(ResourceKey.of(resource)) > newClaims) {
            dirty.add(resource.kind().subsystem());
        }
    }

    /** Any route can determine the device of a route or neighbor that specifies none. */
    private void markRouteDependentsDirty(List<Resource> touched) {
        boolean concerned = PLACED_BY_ROUTES.stream().anyMatch(dirty::contains)
                || touched.stream()
                        .anyMatch(resource ->
                                PLACED_BY_ROUTES.contains(resource.kind().subsystem()));
        if (concerned
                && Stream.concat(touched.stream(), desired.stream().map(DesiredResource::resource))
                        .anyMatch(DirtyTracker::namesNoDevice)) {
            dirty.addAll(PLACED_BY_ROUTES);
        }
    }

    private static boolean namesNoDevice(Resource resource) {
        return resource instanceof Route route
                ? route.type() == Route.Type.UNICAST && route.device() == null
                : resource instanceof Neighbor neighbor && neighbor.device() == null;
    }
}
