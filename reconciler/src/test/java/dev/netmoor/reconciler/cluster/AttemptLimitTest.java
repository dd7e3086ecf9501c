package dev.netmoor.reconciler.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ticker;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class AttemptLimitTest {
    private final AtomicLong nanoseconds = new AtomicLong();
    private final AttemptLimit limit = new AttemptLimit(new Ticker() {
        @Override
        public long read() {
            return nanoseconds.get();
        }
    });

    @Test
    void failuresBlockOnlyTheirAddressAndOnlyForThePeriod() {
        for (int attempt = 0; attempt < AttemptLimit.FAILURES; attempt++) {
            assertThat(limit.allows("192.0.2.12")).isTrue();
            limit.onFailure("192.0.2.12");
        }
        assertThat(limit.allows("192.0.2.12")).isFalse();
        assertThat(limit.allows("192.0.2.13")).isTrue();

        nanoseconds.addAndGet(AttemptLimit.PERIOD.toNanos());
        assertThat(limit.allows("192.0.2.12")).isTrue();
    }
}
