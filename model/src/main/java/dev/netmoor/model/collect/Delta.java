package dev.netmoor.model.collect;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The items that one list has and another lacks, and the reverse, whatever their order. */
public record Delta<T>(List<T> gone, List<T> come) {
    /** Hashes only the items that differ at their position, so two long lists that share most items cost little. */
    @SuppressWarnings("ReferenceEquality") // Identity only saves the comparison of the items.
    public static <T> Delta<T> between(List<T> before, List<T> after) {
        if (before == after) {
            return new Delta<>(List.of(), List.of());
        }
        if (before instanceof ChunkedList<T> earlier && after instanceof ChunkedList<T> later) {
            return compare(earlier.withoutChunksOf(later), later.withoutChunksOf(earlier));
        }
        return compare(before, after);
    }

    private static <T> Delta<T> compare(List<T> before, List<T> after) {
        Multiset<T> gone = LinkedHashMultiset.create();
        Multiset<T> come = LinkedHashMultiset.create();
        int old = 0;
        int fresh = 0;
        while (old < before.size() && fresh < after.size()) {
            if (Objects.equals(before.get(old), after.get(fresh))) {
                old++;
                fresh++;
            } else if (gone.remove(after.get(fresh))) {
                fresh++;
            } else if (come.remove(before.get(old))) {
                old++;
            } else {
                gone.add(before.get(old++));
                come.add(after.get(fresh++));
            }
        }
        List<T> lastGone = cancel(before.subList(old, before.size()), come);
        List<T> lastCome = cancel(after.subList(fresh, after.size()), gone);
        return new Delta<>(
                ImmutableList.copyOf(Iterables.concat(gone, lastGone)),
                ImmutableList.copyOf(Iterables.concat(come, lastCome)));
    }

    /** Removes the items from their counterparts, and returns those that had none. */
    private static <T> List<T> cancel(List<T> items, Multiset<T> counterparts) {
        List<T> unmatched = new ArrayList<>();
        for (T item : items) {
            if (counterparts.isEmpty() || !counterparts.remove(item)) {
                unmatched.add(item);
            }
        }
        return unmatched;
    }

    public boolean isEmpty() {
        return gone.isEmpty() && come.isEmpty();
    }

    public Stream<T> both() {
        return Stream.concat(gone.stream(), come.stream());
    }
}
