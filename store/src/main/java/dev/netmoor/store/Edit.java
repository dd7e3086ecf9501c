package dev.netmoor.store;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.Delta;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.Lease;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The documents to write, and to delete, for one state of the store to become another. */
record Edit(Map<Documents.Name, Object> changed, Set<Documents.Name> gone) {
    /** What is numerous nearly all stays, and is not made into documents. */
    static Edit between(Contents before, Contents after) {
        Intent old = before.intent();
        Intent fresh = after.intent();
        Delta<Container> containers = Delta.between(containersOf(old), containersOf(fresh));
        Delta<Lease> leases = Delta.between(old.leases(), fresh.leases());
        Delta<Fact> facts = Delta.between(old.cluster().all(), fresh.cluster().all());
        boolean sameOriginals = before.all().equals(after.all());
        Map<Documents.Name, Object> was = Documents.of(new Contents(
                only(old, containers.gone(), leases.gone(), facts.gone()), sameOriginals ? Map.of() : before.all()));
        Map<Documents.Name, Object> now = Documents.of(new Contents(
                only(fresh, containers.come(), leases.come(), facts.come()), sameOriginals ? Map.of() : after.all()));
        return new Edit(
                ImmutableMap.copyOf(
                        Maps.filterEntries(now, document -> !document.getValue().equals(was.get(document.getKey())))),
                Sets.difference(was.keySet(), now.keySet()).immutableCopy());
    }

    boolean isEmpty() {
        return changed.isEmpty() && gone.isEmpty();
    }

    private static List<Container> containersOf(Intent intent) {
        return intent.engine() == null ? List.of() : intent.engine().containers();
    }

    private static Intent only(
            Intent whole, Collection<Container> containers, Collection<Lease> leases, Collection<Fact> facts) {
        Intent part = whole.withLeases(List.copyOf(leases))
                .with(whole.cluster().with(false, Maps.uniqueIndex(facts, Fact::key)));
        Engine engine = whole.engine();
        return engine == null
                ? part
                : part.with(new Engine(engine.version(), List.copyOf(containers), engine.networks()));
    }
}
