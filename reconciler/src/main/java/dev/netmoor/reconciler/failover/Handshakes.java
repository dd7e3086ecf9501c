package dev.netmoor.reconciler.failover;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the nodes with which WireGuard has completed no handshake for a while. Only the loop's thread may call it. */
public final class Handshakes implements Loop.Listener {
    /** WireGuard repeats a handshake every 5 s. */
    private static final Duration PATIENCE = Duration.ofSeconds(12);

    private final InstantSource clock;
    private final Runnable requestEvaluation;
    private final Map<String, Instant> unconnectedSince = new TreeMap<>();
    private @Nullable List<String> unreachable;

    public Handshakes(InstantSource clock, Runnable requestEvaluation) {
        this.clock = clock;
        this.requestEvaluation = requestEvaluation;
    }

    /** Returns null before the first pass. */
    public @Nullable List<String> unreachable() {
        return unreachable;
    }

    @Override
    public void onPass(Report report, Duration took) {
        Membership membership = Membership.of(report.inventory()).orElse(null);
        Observed host = report.in(Scope.HOST);
        if (membership == null || host.unreadable().containsKey(Subsystem.WIREGUARD)) {
            return;
        }
        Set<String> keys = new HashSet<>();
        for (Resource resource : membership.cluster().wireguardKey().isEmpty() ? List.<Resource>of() : host.ours()) {
            if (resource instanceof WireguardPeer peer && !peer.connected()) {
                keys.add(peer.publicKey());
            }
        }
        Set<String> nodes = keys.isEmpty()
                ? Set.of()
                : membership.cluster().all(ClusterRecord.Node.class).stream()
                        .filter(node -> keys.contains(node.wireguardKey()))
                        .map(ClusterRecord.Node::node)
                        .collect(Collectors.toSet());
        unconnectedSince.keySet().retainAll(nodes);
        List<String> known = membership.unreachableFrom(membership.name());
        // What an earlier daemon found out still holds.
        nodes.forEach(node -> unconnectedSince.putIfAbsent(
                node, known.contains(node) ? clock.instant().minus(PATIENCE) : clock.instant()));
        update(known);
    }

    @Override
    public void onHeartbeat() {
        if (unreachable != null) {
            update(unreachable);
        }
    }

    private void update(List<String> fallback) {
        List<String> before = Objects.requireNonNullElse(unreachable, fallback);
        Instant limit = clock.instant().minus(PATIENCE);
        unreachable = List.copyOf(Maps.filterValues(unconnectedSince, since -> !since.isAfter(limit))
                .keySet());
        if (!unreachable.equals(before)) {
            requestEvaluation.run();
        }
    }
}
