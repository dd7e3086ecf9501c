package dev.netmoor.model.collect;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multisets;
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

        assertThat(Multisets.sum(HashMultiset.create(before), delta.come()))
                .isEqualTo(Multisets.sum(HashMultiset.create(after), delta.gone()));
        assertThat(Multisets.intersection(delta.gone(), delta.come())).isEmpty();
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

        Delta<Item> delta = Delta.between(before, after);

        assertThat(hashes).hasValueLessThan(100);
        assertThat(delta.gone()).map(Item::number).containsExactly(100, 101, 102);
        assertThat(delta.come()).map(Item::number).containsExactly(-1);
    }
}
