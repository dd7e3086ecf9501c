package dev.netmoor.reconciler.http;

import java.time.Duration;

/**
 * What clients can make one server hold.
 *
 * @param streams how many of the connections may follow changes; fewer than all, so that probes always find room
 * @param writeIdleTimeout how long a connection may go without taking anything from us
 */
record Limits(int connections, int streams, Duration writeIdleTimeout) {
    static final Limits DEFAULT = new Limits(64, 32, Duration.ofSeconds(75));

    /** For the control socket, where only root connects, and a command must not lose its answer. */
    Limits withAnyNumberOfConnections() {
        return new Limits(Integer.MAX_VALUE, streams, writeIdleTimeout);
    }

    Duration heartbeatEvery() {
        return writeIdleTimeout.dividedBy(5);
    }
}
