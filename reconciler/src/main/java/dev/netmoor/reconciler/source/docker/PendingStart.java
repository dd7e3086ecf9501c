package dev.netmoor.reconciler.source.docker;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is known of a container that dockerd is starting, and for which it answers no inspect yet. Thread-safe. */
final class PendingStart {
    private final Map<String, Instant> connections = new HashMap<>();
    private final Set<Endpoint> endpoints = new LinkedHashSet<>();
    private long sequence;
    private @Nullable Container described;

    synchronized void onConnect(long newSequence, String network, Instant time) {
        sequence = newSequence;
        connections.put(network, time);
        described = null;
    }

    /** Only an inspect that was sent after the last connect event ends the start. A timeout does not end it. */
    synchronized boolean isEndedBy(long inspectSequence) {
        return sequence < inspectSequence;
    }

    /** Returns when dockerd connected the container to each network, by the network's ID. */
    synchronized Map<String, Instant> connections() {
        return Map.copyOf(connections);
    }

    synchronized void add(Endpoint endpoint) {
        endpoints.add(endpoint);
    }

    /** Ignores a description that a later connect event has outdated. */
    synchronized void describe(Container running, Map<String, Instant> basis) {
        if (connections.equals(basis)) {
            described = running;
        }
    }

    synchronized Container appliedTo(Container stopped) {
        return described != null && described.name().equals(stopped.name())
                ? described
                : stopped.with(List.copyOf(endpoints));
    }
}
