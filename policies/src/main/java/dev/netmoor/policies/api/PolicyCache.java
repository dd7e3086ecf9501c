package dev.netmoor.policies.api;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;

/**
 * The only cache of the pipeline. It has one entry for each type of {@link Computation} and each owner, such as a
 * container. A hit returns the same instance as before, so later stages compare their inputs by reference. Not
 * thread-safe.
 */
public class PolicyCache {
    private static final class Entry {
        private Computation<?> input;
        private Object result;
        private long lastUse = -1;

        Entry(Computation<?> input, Object result) {
            this.input = input;
            this.result = result;
        }
    }

    private static final class Table {
        private final Map<Object, Entry> byOwner = new HashMap<>();
        private int used;
    }

    private final IdentityHashMap<Class<?>, Table> tables = new IdentityHashMap<>();
    private long round;

    @SuppressWarnings("unchecked") // Equal computations have the same type of result.
    public <R> R get(Object owner, Computation<R> computation) {
        Table table = tables.get(computation.getClass());
        if (table == null) {
            table = new Table();
            tables.put(computation.getClass(), table);
        }
        Entry entry = table.byOwner.get(owner);
        if (entry == null) {
            entry = new Entry(computation, computation.compute());
            table.byOwner.put(owner, entry);
        } else if (!entry.input.equals(computation)) {
            entry.result = computation.compute();
        }
        // The next input is likely to share its parts with the latest one, which makes the comparison cheap.
        entry.input = computation;
        if (entry.lastUse != round) {
            entry.lastUse = round;
            table.used++;
        }
        return (R) entry.result;
    }

    /** Removes the entries that nothing has asked for since the last call. */
    public void evictUnused() {
        for (Table table : tables.values()) {
            if (table.used < table.byOwner.size()) {
                table.byOwner.values().removeIf(entry -> entry.lastUse != round);
            }
            table.used = 0;
        }
        round++;
    }
}
