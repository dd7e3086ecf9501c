package dev.netmoor.model.collect;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A map in order of insertion. A snapshot of its values copies only the chunks that changed since the last one. */
public final class ChunkedMap<K, V> {
    private static final int CHUNK_SIZE = 128;

    private final class Chunk {
        final Map<K, V> entries = new LinkedHashMap<>();

        @Nullable
        List<V> values;
    }

    private final Map<K, Chunk> chunkOf = new HashMap<>();
    private final List<Chunk> chunks = new ArrayList<>();
    private @Nullable List<V> values;

    public @Nullable V get(K key) {
        Chunk chunk = chunkOf.get(key);
        return chunk == null ? null : chunk.entries.get(key);
    }

    public void put(K key, V value) {
        Chunk chunk = chunkOf.get(key);
        if (chunk == null) {
            if (chunks.isEmpty() || chunks.get(chunks.size() - 1).entries.size() >= CHUNK_SIZE) {
                chunks.add(new Chunk());
            }
            chunk = chunks.get(chunks.size() - 1);
            chunkOf.put(key, chunk);
        }
        chunk.entries.put(key, value);
        onChanged(chunk);
    }

    public void remove(K key) {
        Chunk chunk = chunkOf.remove(key);
        if (chunk != null) {
            chunk.entries.remove(key);
            onChanged(chunk);
        }
    }

    private void onChanged(Chunk chunk) {
        chunk.values = null;
        values = null;
        if (chunk.entries.isEmpty()) {
            chunks.remove(chunk);
        }
    }

    public void removeKeys(Predicate<K> condition) {
        chunkOf.keySet().stream().filter(condition).toList().forEach(this::remove);
    }

    /** Returns an immutable snapshot. */
    public List<V> values() {
        if (values == null) {
            List<List<V>> parts = new ArrayList<>(chunks.size());
            for (Chunk chunk : chunks) {
                if (chunk.values == null) {
                    chunk.values = List.copyOf(chunk.entries.values());
                }
                parts.add(chunk.values);
            }
            values = new ChunkedList<>(parts);
        }
        return values;
    }
}
