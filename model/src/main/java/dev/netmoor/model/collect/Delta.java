package dev.netmoor.model.collect;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The items that one list has and another lacks, and the reverse, whatever their order. */
public record Delta<T>(Multiset<T> gone, Multiset<T> come) {
    /** Hashes only the items that differ at their position, so two long lists that share most items cost little. */
    @SuppressWarnings("ReferenceEquality") // Identity only saves the comparison of the items.
    public static <T> Delta<T> between(List<T> before, List<T> after) {
        if (before == after) {
            return new Delta<>(ImmutableMultiset.of(), ImmutableMultiset.of());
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
        while (old < before.size() || fresh < after.size()) {
            boolean hasOld = old < before.size();
            boolean hasFresh = fresh < after.size();
            if (hasOld && hasFresh && Objects.equals(before.get(old), after.get(fresh))) {
                old++;
                fresh++;
            } else if (hasFresh && gone.remove(after.get(fresh))) {
                fresh++;
            } else if (hasOld && come.remove(before.get(old))) {
                old++;
            } else {
                if (hasOld) {
                    gone.add(before.get(old++));
                }
                if (hasFresh) {
                    come.add(after.get(fresh++));
                }
            }
        }
        return new Delta<>(gone, come);
    }

    public boolean isEmpty() {
        return gone.isEmpty() && come.isEmpty();
    }

    public Stream<T> both() {
        return Stream.concat(gone.stream(), come.stream());
    }
}
