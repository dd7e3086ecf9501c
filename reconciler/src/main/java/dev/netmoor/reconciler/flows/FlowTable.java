package dev.netmoor.reconciler.flows;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The totals of flows, in bounded space. A flood or a scan uses up a quota of its own, and is then added to a total for
 * all further addresses or ports, so it removes no other flow. Not thread-safe.
 */
final class FlowTable {
    static final Duration RETENTION = Duration.ofDays(35);
    static final int MAX_FLOWS = 10_000;

    /** The outside peers of one container on one port. Names, internet and private addresses each get this many. */
    static final int MAX_OUTSIDE_PEERS = 50;

    /** The ports between one client and one server. */
    static final int MAX_PORTS = 50;

    /** The flows of one {@link Group}, beyond which its further outside peers are merged. */
    static final int MAX_IN_GROUP = 500;

    /** The ports between two containers while the client's group is full, as when it scans all its neighbors. */
    static final int MAX_PORTS_IN_FULL_GROUP = 5;

    /** The totals that were changed or removed since they were last saved. */
    record Changes(List<SeenFlow> changed, List<SeenFlow.Key> removed) {}

    /**
     * The flows that a workload opens, or accepts from outside and from the host. A workload is a service or else an
     * image, so that jobs with ever new names compete only with each other.
     */
    private record Group(String workload, boolean opens, Verdict verdict) {}

    private record PeerQuota(String container, boolean opens, FlowPort port, Verdict verdict, String peerClass) {}

    private record PortQuota(String client, String server, Verdict verdict) {}

    private final Map<SeenFlow.Key, SeenFlow> flows = new HashMap<>();

    /** Each group's keys, with the least recently seen first. */
    private final Map<Group, Set<SeenFlow.Key>> groups = new HashMap<>();

    private final Multiset<PeerQuota> peers = HashMultiset.create();
    private final Multiset<PortQuota> ports = HashMultiset.create();
    private final Set<SeenFlow.Key> unsaved = new HashSet<>();

    /** The keys that the database has. Only their removal must be saved, which bounds {@link #unsaved}. */
    private final Set<SeenFlow.Key> saved = new HashSet<>();

    /** Adds connections to their own total, or to a merged one if a quota is used up. */
    void add(SeenFlow seen) {
        SeenFlow flow = seen;
        if (isNew(flow) && hasOutsidePeer(flow) && !hasRoomForPeer(flow)) {
            flow = withMergedPeer(flow);
        }
        if (isNew(flow) && ports.count(portQuotaOf(flow)) >= portLimitOf(flow)) {
            flow = flow.between(flow.client(), flow.server(), flow.port().merged());
            if (isNew(flow) && hasOutsidePeer(flow) && !hasRoomForPeer(flow)) {
                flow = withMergedPeer(flow);
            }
        }
        SeenFlow earlier = flows.get(flow.key());
        put(earlier == null ? flow : flow.plus(earlier));
        unsaved.add(flow.key());
    }

    /** Adds the totals from the database to those that were counted before it could be read. */
    void restore(List<SeenFlow> stored) {
        stored.stream().sorted(Comparator.comparing(SeenFlow::lastSeen)).forEach(flow -> {
            SeenFlow later = flows.get(flow.key());
            saved.add(flow.key());
            put(later == null ? flow : later.plus(flow));
        });
    }

    void expire(Instant now) {
        Instant oldest = now.minus(RETENTION);
        all().stream().filter(flow -> flow.lastSeen().isBefore(oldest)).forEach(flow -> remove(flow.key()));
    }

    List<SeenFlow> all() {
        return List.copyOf(flows.values());
    }

    int size() {
        return flows.size();
    }

    boolean hasUnsavedChanges() {
        return !unsaved.isEmpty();
    }

    /** The caller must save the changes, or else call {@link #markUnsaved(Changes)}. */
    Changes takeChanges() {
        Changes changes = new Changes(
                unsaved.stream()
                        .filter(flows::containsKey)
                        .map(key -> requireNonNull(flows.get(key)))
                        .toList(),
                unsaved.stream().filter(key -> !flows.containsKey(key)).toList());
        changes.changed().forEach(flow -> saved.add(flow.key()));
        changes.removed().forEach(saved::remove);
        unsaved.clear();
        return changes;
    }

    /** Takes back changes that could not be saved. Removals beyond a limit are repeated after the next start. */
    void markUnsaved(Changes changes) {
        changes.changed().forEach(flow -> unsaved.add(flow.key()));
        changes.removed().stream().limit(MAX_FLOWS).forEach(unsaved::add);
    }

    /** Notes that the database is empty. */
    void markAllUnsaved() {
        saved.clear();
        unsaved.clear();
        unsaved.addAll(flows.keySet());
    }

    private boolean isNew(SeenFlow flow) {
        return !flows.containsKey(flow.key());
    }

    private boolean hasRoomForPeer(SeenFlow flow) {
        return peers.count(peerQuotaOf(flow)) < MAX_OUTSIDE_PEERS && !hasFullGroup(flow);
    }

    private int portLimitOf(SeenFlow flow) {
        return peerOf(flow).isContainer() && hasFullGroup(flow) ? MAX_PORTS_IN_FULL_GROUP : MAX_PORTS;
    }

    private boolean hasFullGroup(SeenFlow flow) {
        return groups.getOrDefault(groupOf(flow), Set.of()).size() >= MAX_IN_GROUP;
    }

    private void put(SeenFlow flow) {
        SeenFlow.Key key = flow.key();
        SeenFlow replaced = flows.put(key, flow);
        if (replaced != null) {
            leaveQuotas(key, replaced);
        }
        groups.computeIfAbsent(groupOf(flow), group -> new LinkedHashSet<>()).add(key);
        ports.add(portQuotaOf(flow));
        if (hasOutsidePeer(flow)) {
            peers.add(peerQuotaOf(flow));
        }
        if (flows.size() > MAX_FLOWS) {
            remove(Collections.max(groups.values(), Comparator.comparingInt(Set::size))
                    .iterator()
                    .next());
        }
    }

    private void remove(SeenFlow.Key key) {
        leaveQuotas(key, requireNonNull(flows.remove(key)));
        if (saved.contains(key)) {
            unsaved.add(key);
        } else {
            unsaved.remove(key);
        }
    }

    private void leaveQuotas(SeenFlow.Key key, SeenFlow flow) {
        groups.computeIfPresent(groupOf(flow), (group, keys) -> keys.remove(key) && keys.isEmpty() ? null : keys);
        ports.remove(portQuotaOf(flow));
        if (hasOutsidePeer(flow)) {
            peers.remove(peerQuotaOf(flow));
        }
    }

    private static boolean hasOutsidePeer(SeenFlow flow) {
        return peerOf(flow).isOutside() && !peerOf(flow).several();
    }

    private static SeenFlow withMergedPeer(SeenFlow flow) {
        return flow.client().isContainer()
                ? flow.between(flow.client(), flow.server().merged(), flow.port())
                : flow.between(flow.client().merged(), flow.server(), flow.port());
    }

    private static FlowEnd ownerOf(SeenFlow flow) {
        return flow.client().isContainer() ? flow.client() : flow.server();
    }

    private static FlowEnd peerOf(SeenFlow flow) {
        return flow.client().isContainer() ? flow.server() : flow.client();
    }

    private static Group groupOf(SeenFlow flow) {
        FlowEnd owner = ownerOf(flow);
        return new Group(
                owner.service() != null ? owner.service() + " of " + owner.project() : String.valueOf(owner.image()),
                flow.client().isContainer(),
                flow.verdict());
    }

    private static PeerQuota peerQuotaOf(SeenFlow flow) {
        FlowEnd peer = peerOf(flow);
        return new PeerQuota(
                ownerOf(flow).identity(),
                flow.client().isContainer(),
                flow.port(),
                flow.verdict(),
                peer.name() != null ? "named" : peer.addressClass());
    }

    private static PortQuota portQuotaOf(SeenFlow flow) {
        return new PortQuota(flow.client().identity(), flow.server().identity(), flow.verdict());
    }
}
