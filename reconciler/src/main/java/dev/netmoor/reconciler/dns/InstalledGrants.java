package dev.netmoor.reconciler.dns;

import com.google.common.collect.Maps;
import dev.netmoor.actuators.conntrack.Conntrack;
import dev.netmoor.actuators.nftables.NameGrants;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.firewall.NameRule;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The grants in the kernel, as last read or written. It writes only those that differ. Not thread-safe. */
final class InstalledGrants implements AutoCloseable {
    /** A grant whose expiry moves by less is left alone, so that a container that repeats a query causes few transactions. */
    private static final Duration TOLERANCE = Duration.ofSeconds(10);

    private record Owner(String container, IpAddress peer) {}

    private final NameGrants kernel = new NameGrants();
    private final Map<Owner, Map<NameGrant, Instant>> known = new HashMap<>();
    private @Nullable Conntrack conntrack;

    /** Returns each grant with its expiry. */
    Map<NameGrant, Instant> read(Instant now) {
        return new HashMap<>(Maps.transformValues(kernel.read(), now::plus));
    }

    Set<NameRule> readRules() {
        return kernel.readRules();
    }

    /** Makes these the only grants of one container for these peers. */
    void update(String container, Set<IpAddress> peers, Map<NameGrant, Instant> desired, Instant now) {
        Map<NameGrant, Instant> present = new HashMap<>();
        peers.forEach(peer -> present.putAll(known.getOrDefault(new Owner(container, peer), Map.of())));
        Map<NameGrant, Instant> result = write(present, desired, now);
        peers.forEach(peer -> known.remove(new Owner(container, peer)));
        remember(result);
    }

    /** Makes these the only grants, by comparing them with the kernel's. Without its sets, the kernel can hold none. */
    void replaceAll(Map<NameGrant, Instant> desired, Instant now) {
        known.clear();
        if (kernel.exists()) {
            remember(write(read(now), desired, now));
        }
    }

    /** Returns the grants that the kernel has afterwards. */
    private Map<NameGrant, Instant> write(
            Map<NameGrant, Instant> present, Map<NameGrant, Instant> desired, Instant now) {
        Map<Object, NameGrant> unclaimed = new HashMap<>(Maps.uniqueIndex(present.keySet(), NameGrant::key));
        Map<NameGrant, Instant> result = new HashMap<>();
        Map<NameGrant, Duration> added = new HashMap<>();
        desired.forEach((grant, expiry) -> {
            NameGrant existing = unclaimed.remove(grant.key());
            Instant until =
                    existing == null || !existing.container().equals(grant.container()) ? null : present.get(existing);
            if (until != null
                    && until.isAfter(now)
                    && Duration.between(until, expiry).abs().compareTo(TOLERANCE) < 0) {
                result.put(existing, until);
            } else {
                added.put(grant, Duration.between(now, expiry));
                result.put(grant, expiry);
            }
        });
        kernel.write(unclaimed.values(), added);
        return result;
    }

    private void remember(Map<NameGrant, Instant> grants) {
        grants.forEach((grant, expiry) -> known.computeIfAbsent(
                        new Owner(grant.container(), grant.peer()), first -> new HashMap<>())
                .put(grant, expiry));
    }

    /** Makes the firewall check the selected connections again, without the name that once allowed them. */
    void endConnections(Predicate<JudgedFlow> selected) {
        if (conntrack == null) {
            conntrack = new Conntrack();
        }
        conntrack.removeLabels(List.of(Marks.BY_NAME_LABEL, Marks.JUDGED_LABEL), selected);
    }

    @Override
    public void close() {
        kernel.close();
        if (conntrack != null) {
            conntrack.close();
        }
    }
}
