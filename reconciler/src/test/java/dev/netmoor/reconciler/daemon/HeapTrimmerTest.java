package dev.netmoor.reconciler.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapTrimmerTest {
    private static final long LIVE = 20 << 20;

    private long used = LIVE;
    private int trims;
    private final HeapTrimmer trimmer = new HeapTrimmer(() -> used, () -> {
        trims++;
        used = LIVE;
    });

    @Test
    void aHostThatKeepsChangingIsPausedOnlyForAHeapThatHasDoubled() {
        beat(HeapTrimmer.QUIET_HEARTBEATS_IF_DOUBLED);
        assertThat(trims).isOne();

        used = 2 * LIVE;
        for (int change = 0; change < 10; change++) {
            trimmer.onChange();
            beat(HeapTrimmer.QUIET_HEARTBEATS - 1);
        }
        assertThat(trims).isOne();

        used++;
        trimmer.onChange();
        beat(HeapTrimmer.QUIET_HEARTBEATS_IF_DOUBLED);
        assertThat(trims).isEqualTo(2);
    }

    @Test
    void aQuietHostIsPausedAgainOnlyForEnoughGarbage() {
        beat(HeapTrimmer.QUIET_HEARTBEATS);
        used += HeapTrimmer.LEAST_GARBAGE;
        beat(100);
        assertThat(trims).isOne();

        used++;
        beat(HeapTrimmer.QUIET_HEARTBEATS);
        assertThat(trims).isEqualTo(2);
    }

    private void beat(int times) {
        for (int beat = 0; beat < times; beat++) {
            trimmer.onHeartbeat();
        }
    }
}
