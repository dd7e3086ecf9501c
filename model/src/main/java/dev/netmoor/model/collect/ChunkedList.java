package dev.netmoor.model.collect;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * An immutable list that is a concatenation of other immutable lists. A successor shares the chunks that did not change,
 * so {@link Delta} compares two such lists without visiting the items of those chunks.
 */
public final class ChunkedList<T> extends AbstractList<T> {
    private final List<List<T>> chunks;

    /** For each chunk, the index that follows its last item. */
    private final int[] ends;

    public ChunkedList(Collection<List<T>> chunks) {
        this.chunks = new ArrayList<>(chunks);
        this.chunks.removeIf(List::isEmpty);
        this.ends = new int[this.chunks.size()];
        int end = 0;
        for (int number = 0; number < ends.length; number++) {
            end += this.chunks.get(number).size();
            ends[number] = end;
        }
    }

    /** Keeps the chunks of those parts that are chunked. */
    public static <T> List<T> concat(List<List<T>> parts) {
        List<List<T>> chunks = new ArrayList<>();
        parts.forEach(part -> chunks.addAll(chunksOf(part)));
        return new ChunkedList<>(chunks);
    }

    /** Works like {@link List#copyOf}, but keeps the chunks of a chunked list. */
    public static <T> List<T> copyOf(List<T> items) {
        return items instanceof ChunkedList<T> ? items : List.copyOf(items);
    }

    /** Returns the chunks of a chunked list. Any other list is its own only chunk. */
    public static <T> List<List<T>> chunksOf(List<T> items) {
        return items instanceof ChunkedList<T> chunked ? Collections.unmodifiableList(chunked.chunks) : List.of(items);
    }

    /** Returns the items of those chunks that the other list does not share. */
    @SuppressWarnings("ReferenceEquality") // A shared chunk is the same instance.
    List<T> withoutChunksOf(ChunkedList<T> other) {
        // Most changes concern one place, so only the chunks between a shared start and a shared end are hashed.
        int most = Math.min(chunks.size(), other.chunks.size());
        int start = 0;
        while (start < most && chunks.get(start) == other.chunks.get(start)) {
            start++;
        }
        int end = 0;
        while (start + end < most
                && chunks.get(chunks.size() - 1 - end) == other.chunks.get(other.chunks.size() - 1 - end)) {
            end++;
        }
        Set<List<T>> shared = Sets.newIdentityHashSet();
        shared.addAll(other.chunks.subList(start, other.chunks.size() - end));
        List<T> items = new ArrayList<>();
        for (List<T> chunk : chunks.subList(start, chunks.size() - end)) {
            if (!shared.remove(chunk)) {
                items.addAll(chunk);
            }
        }
        return items;
    }

    @Override
    public T get(int index) {
        Objects.checkIndex(index, size());
        int found = Arrays.binarySearch(ends, index);
        int number = found >= 0 ? found + 1 : -found - 1;
        return chunks.get(number).get(number == 0 ? index : index - ends[number - 1]);
    }

    @Override
    public int size() {
        return ends.length == 0 ? 0 : ends[ends.length - 1];
    }

    @Override
    public Iterator<T> iterator() {
        return Iterables.unmodifiableIterable(Iterables.concat(chunks)).iterator();
    }
}
