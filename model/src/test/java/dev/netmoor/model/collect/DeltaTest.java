package dev.netmoor.model.collect;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DeltaTest {
    @Property(seed = "1", tries = 500)
    void isTheDifferenceWhateverTheOrderAndRepeats(@ForAll Random random) {
        List<Integer> before = random.ints(random.nextInt(20), 0, 8).boxed().toList();
        List<Integer> after = random.ints(random.nextInt(20), 0, 8).boxed().toList();

        Delta<Integer> delta = Delta.between(before, after);

        assertThat(Iterables.concat(before, delta.come()))
                .containsExactlyInAnyOrderElementsOf(Iterables.concat(after, delta.gone()));
        assertThat(delta.gone()).noneMatch(delta.come()::contains);
    }

    @Test
    void hashesOnlyWhatIsOutOfStep() {
        AtomicInteger hashes = new AtomicInteger();
        record Item(int number, AtomicInteger hashes) {
            @Override
            public int hashCode() {
                hashes.incrementAndGet();
                return number;
            }
        }
        List<Item> before = IntStream.range(0, 10_000)
                .mapToObj(number -> new Item(number, hashes))
                .toList();
        List<Item> after = new ArrayList<>(before);
        after.subList(100, 103).clear();
        after.add(5000, new Item(-1, hashes));
        List<Item> appended = IntStream.range(10_000, 11_000)
                .mapToObj(number -> new Item(number, hashes))
                .toList();

        Delta<Item> delta = Delta.between(before, after);
        Delta<Item> growth = Delta.between(before, new ChunkedList<>(List.of(before, appended)));

        assertThat(hashes).hasValueLessThan(100);
        assertThat(growth).isEqualTo(new Delta<>(List.of(), appended));
        assertThat(delta.gone()).map(Item::number).containsExactly(100, 101, 102);
        assertThat(delta.come()).map(Item::number).containsExactly(-1);
    }
}
