package dev.netmoor.reconciler.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.store.etcd.EtcdException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Repeats a step while etcd or a server is not ready for it. */
final class Retries {
    private static final Duration PAUSE = Duration.ofMillis(250);

    private Retries() {}

    /** Throws the last failure once the time is up. */
    static <T> T during(Duration patience, Supplier<T> step) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (true) {
            try {
                return step.get();
            } catch (EtcdException | MembershipApi.RefusalException failure) {
                boolean isFinal = failure instanceof MembershipApi.RefusalException refusal
                        && refusal.status() != MembershipApi.UNAVAILABLE;
                if (isFinal || System.nanoTime() - deadline > 0) {
                    throw failure;
                }
            }
            Uninterruptibles.sleepUninterruptibly(PAUSE);
        }
    }

    /** Returns whether the condition came true in time. */
    static boolean until(Duration patience, BooleanSupplier condition) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            Uninterruptibles.sleepUninterruptibly(PAUSE);
        }
        return true;
    }
}
