package dev.netmoor.model.collect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ChunkedMapTest {
    @Test
    void snapshotsAgreeWithALinkedMapAndNeverChange() {
        var random = new Random(3);
        var map = new ChunkedMap<Integer, Integer>();
        var expected = new LinkedHashMap<Integer, Integer>();
        for (int round = 0; round < 200; round++) {
            var snapshot = map.values();
            var before = List.copyOf(expected.values());
            for (int edit = 0; edit < 30; edit++) {
                int key = random.nextInt(700);
                if (random.nextInt(3) == 0) {
                    map.remove(key);
                    expected.remove(key);
                } else {
                    map.put(key, round * 100 + edit);
                    expected.put(key, round * 100 + edit);
                }
            }
            if (round % 50 == 49) {
                map.removeKeys(key -> key > 100);
                expected.keySet().removeIf(key -> key > 100);
            }
            assertThat(snapshot).isEqualTo(before);
            assertThat(map.values()).isEqualTo(List.copyOf(expected.values()));
            var delta = Delta.between(snapshot, map.values());
            assertThat(delta).isEqualTo(Delta.between(before, List.copyOf(expected.values())));
        }
    }
}
