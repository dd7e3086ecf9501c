package dev.netmoor.reconciler.http;

import java.time.Duration;

/**
 * Limits the resources that clients can hold on one server.
 *
 * @param streams how many connections may stream changes; it is below the total, so that probes can always connect
 * @param writeIdleTimeout how long a connection may stay open without a successful write
 */
record Limits(int connections, int streams, Duration writeIdleTimeout) {
    static final Limits DEFAULT = new Limits(64, 32, Duration.ofSeconds(75));

    /** The control socket uses this: only root connects to it, and a command must not lose its reply. */
    Limits withAnyNumberOfConnections() {
        return new Limits(Integer.MAX_VALUE, streams, writeIdleTimeout);
    }

    Duration heartbeatEvery() {
        return writeIdleTimeout.dividedBy(5);
    }
}
