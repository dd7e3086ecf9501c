package dev.netmoor.reconciler.loop;

import com.google.common.collect.Sets;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a scope held after our last visit. It tells drift from a change of intent, and never stands in for a read. */
final class LastApplied {
    private final Map<ResourceKey, Resource> held = new LinkedHashMap<>();
    private final Map<ResourceKey, Provenance> causes = new HashMap<>();
    private final Map<ResourceKey, Change> postponed = new HashMap<>();
    private boolean opened;

    /** Whether the change only brings back what was there. Ask before {@link #read}. */
    boolean isRepair(Change change) {
        ResourceKey slot = ResourceKey.of(change.resource());
        Change waiting = postponed.get(slot);
        return opened && Objects.equals(waiting != null ? waiting.after() : held.get(slot), change.after());
    }

    /** Notes a repair that was not made, so that it is still one at the next visit. */
    void postpone(Change repair) {
        postponed.put(ResourceKey.of(repair.resource()), repair);
    }

    boolean holds(Resource resource) {
        return resource.equals(held.get(ResourceKey.of(resource)));
    }

    Provenance whyUnwanted(Resource resource, @Nullable String container) {
        Provenance former = causes.get(ResourceKey.of(resource));
        return former == null
                ? Provenance.unwanted(container)
                : new Provenance(former.container(), former.place() + " no longer applies", former.source());
    }

    void read(ReadSet focus, Observed observed, List<DesiredResource> wanted) {
        opened = true;
        Set<Subsystem> unread = observed.unreadable().keySet();
        focus.places().keySet().stream()
                .filter(slot -> !unread.contains(slot.kind().subsystem()))
                .forEach(held::remove);
        Set<Subsystem> whole = Sets.difference(focus.whole(), unread).immutableCopy();
        if (!whole.isEmpty()) {
            held.keySet().removeIf(slot -> whole.contains(slot.kind().subsystem()));
            postponed.keySet().removeIf(slot -> whole.contains(slot.kind().subsystem()));
        }
        observed.ours().forEach(resource -> held.put(ResourceKey.of(resource), resource));
        if (focus.equals(ReadSet.ALL)) {
            causes.keySet().retainAll(held.keySet());
        }
        explain(wanted);
    }

    void explain(Collection<DesiredResource> wanted) {
        wanted.forEach(item -> causes.put(ResourceKey.of(item.resource()), item.provenance()));
    }

    void enter(Change change) {
        ResourceKey slot = ResourceKey.of(change.resource());
        if (change.after() == null) {
            held.remove(slot);
            causes.remove(slot);
        } else {
            held.put(slot, change.after());
            causes.put(slot, change.provenance());
        }
    }

    List<Resource> held() {
        return List.copyOf(held.values());
    }
}
