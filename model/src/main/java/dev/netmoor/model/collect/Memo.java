package dev.netmoor.model.collect;

import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Spares a pure computation that would give what it gave in the last round, and returns that very instance, so that
 * comparing with it costs nothing either. Not thread-safe.
 */
public final class Memo<R> {
    private record Entry<R>(List<?> inputs, R result) {}

    private List<?> sharedInputs = List.of();
    private Map<String, Entry<R>> last = new HashMap<>();
    private Map<String, Entry<R>> present = new HashMap<>();

    /** Forgets what the last round did not ask for, and everything if the inputs that all results share differ. */
    public void beginRound(List<?> shared) {
        last = shared.equals(sharedInputs) ? present : Map.of();
        sharedInputs = shared;
        present = Maps.newHashMapWithExpectedSize(last.size());
    }

    /** The computation must depend on nothing but these inputs and the shared ones. */
    public R recall(String name, List<?> inputs, Supplier<R> computation) {
        Entry<R> entry = last.get(name);
        if (entry == null || !entry.inputs().equals(inputs)) {
            entry = new Entry<>(inputs, computation.get());
        }
        present.put(name, entry);
        return entry.result();
    }
}
