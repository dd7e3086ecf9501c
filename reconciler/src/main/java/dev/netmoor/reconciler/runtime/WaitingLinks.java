package dev.netmoor.reconciler.runtime;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.netmoor.model.docker.Container;
import dev.netmoor.policies.runtime.PeerIdentity;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Knows which containers are waiting for a peer, to find those that wait for each other. Thread-safe. */
final class WaitingLinks {
    /** A waiting container asks again well within this time. */
    private static final Duration EXPIRY = Duration.ofSeconds(3);

    private final Cache<String, PeerIdentity> waiting =
            CacheBuilder.newBuilder().expireAfterWrite(EXPIRY).build();

    /** Records the container as waiting, unless that would close a circle. Returns whether it may wait. */
    synchronized boolean mayWait(PeerIdentity client) {
        waiting.invalidate(client.container().id());
        List<PeerIdentity> unvisited = new ArrayList<>(waiting.asMap().values());
        Deque<PeerIdentity> reached = new ArrayDeque<>(List.of(client));
        while (!reached.isEmpty()) {
            List<PeerIdentity> next =
                    unvisited.stream().filter(reached.pop()::linksTo).toList();
            if (next.stream().anyMatch(peer -> peer.linksTo(client))) {
                return false;
            }
            unvisited.removeAll(next);
            reached.addAll(next);
        }
        waiting.put(client.container().id(), client);
        return true;
    }

    synchronized void remove(Container container) {
        waiting.invalidate(container.id());
    }
}
