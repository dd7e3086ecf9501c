package dev.netmoor.reconciler.loop.scope;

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
        List<Resource> touched = touchedResources();
        markContestedKeysDirty(touched, delta.come());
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

    private List<Resource> touchedResources() {
        Set<Demand> withdrawn = delta.gone().stream().map(Demand::of).collect(Collectors.toSet());
        Set<Demand> renewed = new HashSet<>();
        List<Resource> touched = new ArrayList<>();
        for (DesiredResource item : delta.come()) {
            if (withdrawn.contains(Demand.of(item))) {
                renewed.add(Demand.of(item));
            } else {
                touched.add(item.resource());
            }
        }
        Sets.difference(withdrawn, renewed).forEach(demand -> touched.add(demand.resource()));
        return touched;
    }

    /** When several resources claim one key, their order in the whole list decides the winner. */
    private void markContestedKeysDirty(List<Resource> touched, Collection<DesiredResource> added) {
        if (claims.size() == claims.elementSet().size() && delta.gone().isEmpty()) {
            return; // Resources were only added, and no key has two claims.
        }
        Set<ResourceKey> newlyClaimed =
                added.stream().map(item -> ResourceKey.of(item.resource())).collect(Collectors.toSet());
        for (Resource resource : touched) {
            ResourceKey key = ResourceKey.of(resource);
            if (claims.count(key) > (newlyClaimed.contains(key) ? 1 : 0)) {
                dirty.add(key.kind().subsystem());
            }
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
