package dev.netmoor.model.collect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChunkedListTest {
    private final List<String> shared = List.of("c", "d", "e");
    private final ChunkedList<String> list =
            new ChunkedList<>(List.of(List.of(), List.of("a"), List.of("b"), List.of(), shared));

    @Test
    void itemsComeInOrderByIndexAndByIterator() {
        assertThat(list).containsExactly("a", "b", "c", "d", "e");
        assertThat(IntStream.range(0, list.size()).mapToObj(list::get)).containsExactly("a", "b", "c", "d", "e");
    }

    @Test
    void onlyTheSameChunkInstanceCountsAsShared() {
        assertThat(list.withoutChunksOf(new ChunkedList<>(List.of(List.of("a"), shared))))
                .containsExactly("a", "b");
    }
}
