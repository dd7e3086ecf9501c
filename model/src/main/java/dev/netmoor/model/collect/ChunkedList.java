package dev.netmoor.model.collect;

import com.google.common.collect.Iterables;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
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

    /** Returns the items of those chunks that the other list does not share. */
    List<T> withoutChunksOf(ChunkedList<T> other) {
        Set<List<T>> shared = Collections.newSetFromMap(new IdentityHashMap<>(other.chunks.size()));
        shared.addAll(other.chunks);
        List<T> items = new ArrayList<>();
        for (List<T> chunk : chunks) {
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
