package dev.netmoor.reconciler.loop;

import com.google.common.collect.Sets;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Focus;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Slot;
import dev.netmoor.model.plan.Wanted;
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
final class Ledger {
    private final Map<Slot, Resource> held = new LinkedHashMap<>();
    private final Map<Slot, Cause> causes = new HashMap<>();
    private final Map<Slot, Change> postponed = new HashMap<>();
    private boolean opened;

    /** Whether the change only brings back what was there. Ask before {@link #read}. */
    boolean isRepair(Change change) {
        Slot slot = Slot.of(change.resource());
        Change waiting = postponed.get(slot);
        return opened && Objects.equals(waiting != null ? waiting.after() : held.get(slot), change.after());
    }

    /** Notes a repair that was not made, so that it is still one at the next visit. */
    void postpone(Change repair) {
        postponed.put(Slot.of(repair.resource()), repair);
    }

    boolean holds(Resource resource) {
        return resource.equals(held.get(Slot.of(resource)));
    }

    Cause whyUnwanted(Resource resource, @Nullable String container) {
        Cause former = causes.get(Slot.of(resource));
        return former == null
                ? Cause.unwanted(container)
                : new Cause(former.container(), former.place() + " no longer applies", former.source());
    }

    void read(Focus focus, Observed observed, List<Wanted> wanted) {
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
        observed.ours().forEach(resource -> held.put(Slot.of(resource), resource));
        if (focus.equals(Focus.ALL)) {
            causes.keySet().retainAll(held.keySet());
        }
        explain(wanted);
    }

    void explain(Collection<Wanted> wanted) {
        wanted.forEach(item -> causes.put(Slot.of(item.resource()), item.cause()));
    }

    void enter(Change change) {
        Slot slot = Slot.of(change.resource());
        if (change.after() == null) {
            held.remove(slot);
            causes.remove(slot);
        } else {
            held.put(slot, change.after());
            causes.put(slot, change.cause());
        }
    }

    List<Resource> held() {
        return List.copyOf(held.values());
    }
}
