package dev.netmoor.reconciler.cluster;

import com.google.common.base.Ticker;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Limits the failed attempts to join from each address. It is thread-safe. */
final class AttemptLimit {
    static final int FAILURES = 5;
    static final Duration PERIOD = Duration.ofMinutes(1);

    private static final int MOST_ADDRESSES = 10_000;

    /** A count is forgotten a period after its first failure. */
    private final LoadingCache<String, AtomicInteger> failures;

    AttemptLimit(Ticker clock) {
        failures = CacheBuilder.newBuilder()
                .ticker(clock)
                .maximumSize(MOST_ADDRESSES)
                .expireAfterWrite(PERIOD)
                .build(CacheLoader.from(() -> new AtomicInteger()));
    }

    boolean allows(String address) {
        AtomicInteger count = failures.getIfPresent(address);
        return count == null || count.get() < FAILURES;
    }

    void onFailure(String address) {
        failures.getUnchecked(address).incrementAndGet();
    }
}
