package dev.netmoor.it.lab;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Awaitility with a timeout that is long enough for a busy machine, and a short poll interval. */
public final class Eventually {
    static final Duration PATIENCE = Duration.ofSeconds(30);

    private Eventually() {}

    public static ConditionFactory await(String what) {
        return Awaitility.await(what)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .pollInSameThread();
    }

    /** Repeats assertions until they hold. */
    public static void eventually(Runnable assertions) {
        await("the assertions hold").untilAsserted(assertions::run);
    }

    /**
     * Like {@link #eventually}, but proves that a notification caused the change. It does so by requiring a daemon
     * without a full pass, and not by measuring time.
     *
     * @throws IllegalStateException unless the host's daemon runs after {@link Netmoor#turnOffFullPass}
     */
    public static void promptly(Host host, Runnable assertions) {
        if (!host.netmoor().runsWithoutFullPass()) {
            throw new IllegalStateException(
                    "This check needs a running daemon whose full pass is off. Call netmoor().turnOffFullPass() first.");
        }
        eventually(assertions);
    }
}
