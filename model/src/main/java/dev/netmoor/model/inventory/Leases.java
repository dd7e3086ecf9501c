package dev.netmoor.model.inventory;

import com.google.common.collect.ForwardingList;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** An immutable part of the leases. It knows their keys and containers, so that a search can skip it. */
public final class Leases extends ForwardingList<Lease> {
    private final List<Lease> leases;
    private final Set<Key> keys = EnumSet.noneOf(Key.class);
    private final Set<String> containers = new HashSet<>(1);

    public Leases(List<Lease> leases) {
        this.leases = List.copyOf(leases);
        for (Lease lease : leases) {
            keys.add(lease.key());
            containers.add(lease.container());
        }
    }

    public static List<Lease> withKey(List<Lease> all, Key key) {
        return search(all, part -> part.keys.contains(key), lease -> lease.key() == key);
    }

    public static List<Lease> ofContainers(List<Lease> all, Set<String> names) {
        return search(
                all, part -> !Collections.disjoint(names, part.containers), lease -> names.contains(lease.container()));
    }

    private static List<Lease> search(List<Lease> all, Predicate<Leases> mayHave, Predicate<Lease> wanted) {
        List<Lease> found = new ArrayList<>();
        for (List<Lease> chunk : ChunkedList.chunksOf(all)) {
            if (!(chunk instanceof Leases part) || mayHave.test(part)) {
                chunk.stream().filter(wanted).forEach(found::add);
            }
        }
        return found;
    }

    @Override
    protected List<Lease> delegate() {
        return leases;
    }
}
