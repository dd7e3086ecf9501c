package dev.netmoor.reconciler.loop.scope;

import com.google.common.collect.Sets;
import dev.netmoor.model.collect.ChunkedMap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A scope's resources after the last reconcile. It distinguishes drift from changes of the desired state, and supplies
 * the status and the conntrack clean-up. Plans are always made from a fresh read.
 */
final class LastApplied {
    private final ChunkedMap<ResourceKey, Resource> resources = new ChunkedMap<>();
    private final Map<ResourceKey, Provenance> provenances = new HashMap<>();
    private final Map<ResourceKey, Change> postponed = new HashMap<>();
    private boolean observedOnce;

    /** Returns whether the change only restores what was there. Call it before {@link #onObserved}. */
    boolean isRepair(Change change) {
        ResourceKey key = ResourceKey.of(change.resource());
        Change waiting = postponed.get(key);
        return observedOnce && Objects.equals(waiting != null ? waiting.after() : resources.get(key), change.after());
    }

    /** Records a postponed repair, so that it still counts as a repair at the next reconcile. */
    void postpone(Change repair) {
        postponed.put(ResourceKey.of(repair.resource()), repair);
    }

    boolean contains(Resource resource) {
        return resource.equals(resources.get(ResourceKey.of(resource)));
    }

    @Nullable
    Provenance provenanceOf(Resource resource) {
        return provenances.get(ResourceKey.of(resource));
    }

    void onObserved(ReadSet readSet, Observed observed, List<DesiredResource> desired) {
        observedOnce = true;
        Set<Subsystem> unread = observed.unreadable().keySet();
        readSet.places().keySet().stream()
                .filter(key -> !unread.contains(key.kind().subsystem()))
                .forEach(resources::remove);
        Set<Subsystem> whole = Sets.difference(readSet.whole(), unread).immutableCopy();
        if (!whole.isEmpty()) {
            resources.removeKeys(key -> whole.contains(key.kind().subsystem()));
            postponed.keySet().removeIf(key -> whole.contains(key.kind().subsystem()));
        }
        observed.ours().forEach(resource -> resources.put(ResourceKey.of(resource), resource));
        if (!whole.isEmpty()) {
            provenances.keySet().removeIf(key -> whole.contains(key.kind().subsystem()) && resources.get(key) == null);
        }
        updateProvenance(desired);
    }

    void updateProvenance(Collection<DesiredResource> desired) {
        desired.forEach(item -> provenances.put(ResourceKey.of(item.resource()), item.provenance()));
    }

    void onApplied(Change change) {
        ResourceKey key = ResourceKey.of(change.resource());
        if (change.after() == null) {
            resources.remove(key);
            provenances.remove(key);
        } else {
            resources.put(key, change.after());
            provenances.put(key, change.provenance());
        }
    }

    List<Resource> resources() {
        return resources.values();
    }
}
