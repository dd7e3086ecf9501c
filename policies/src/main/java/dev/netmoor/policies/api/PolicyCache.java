package dev.netmoor.policies.api;

import java.util.HashMap;
import java.util.Map;

/**
 * The only cache of the pipeline. It has one entry for each type of {@link Computation} and each owner, such as a
 * container. A hit returns the same instance as before, so later stages compare their inputs by reference. Not
 * thread-safe.
 */
public class PolicyCache {
    private static final class Entry {
        private Computation<?> input;
        private final Object result;
        private boolean used;

        Entry(Computation<?> input, Object result) {
            this.input = input;
            this.result = result;
        }
    }

    private final Map<Class<?>, Map<Object, Entry>> entries = new HashMap<>();

    @SuppressWarnings("unchecked") // Equal computations have the same type of result.
    public <R> R get(Object owner, Computation<R> computation) {
        Map<Object, Entry> byOwner = entries.computeIfAbsent(computation.getClass(), first -> new HashMap<>());
        Entry entry = byOwner.get(owner);
        if (entry == null || !entry.input.equals(computation)) {
            entry = new Entry(computation, computation.compute());
            byOwner.put(owner, entry);
        }
        // The next input is likely to share its parts with the latest one, which makes the comparison cheap.
        entry.input = computation;
        entry.used = true;
        return (R) entry.result;
    }

    /** Removes the entries that nothing has asked for since the last call. */
    public void evictUnused() {
        for (Map<Object, Entry> byOwner : entries.values()) {
            byOwner.values().removeIf(entry -> {
                boolean unused = !entry.used;
                entry.used = false;
                return unused;
            });
        }
    }
}
