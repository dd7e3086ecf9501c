package dev.netmoor.reconciler.source.docker;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Caches dockerd's latest reply for each container and network. Requests run concurrently, so each takes a sequence
 * number before it is sent, and a reply never replaces the reply to a later request. Thread-safe.
 */
final class DockerCache {
    /**
     * The cached state of one container.
     *
     * @param container null if the container is gone or was never inspected
     * @param listed its list fingerprint from before the inspect, or null to inspect it again at the next list
     */
    private record Entry(
            long sequence,
            @Nullable Container container,
            @Nullable String listed,
            @Nullable Problem problem) {}

    private final Map<String, Entry> entries = new HashMap<>();
    private final NavigableSet<Container> byName = new TreeSet<>(DockerState.BY_NAME);
    /** The containers that are starting. dockerd answers no inspect for them until the start succeeds or fails. */
    private final Map<String, PendingStart> pendingStarts = new HashMap<>();

    private List<Network> networks;
    private long networksSequence;
    private long lastSequence;

    DockerCache(DockerState stored) {
        stored.containers().forEach(this::putSummary);
        networks = stored.networks();
    }

    synchronized long nextSequence() {
        return ++lastSequence;
    }

    synchronized Optional<Container> container(String id) {
        return Optional.ofNullable(entries.get(id)).map(Entry::container);
    }

    synchronized boolean isStartingOrRunning(String id) {
        return pendingStarts.containsKey(id)
                || container(id).filter(Container::isRunning).isPresent();
    }

    synchronized boolean isCurrent(String id, @Nullable String listed) {
        Entry entry = entries.get(id);
        return entry != null && listed != null && listed.equals(entry.listed()) && !pendingStarts.containsKey(id);
    }

    /** Returns the known containers that the list omits. Only an inspect can confirm that they are gone. */
    synchronized List<String> missingFrom(Set<String> listed) {
        Stream<String> known = entries.entrySet().stream()
                .filter(entry ->
                        entry.getValue().container() != null || entry.getValue().problem() != null)
                .map(Map.Entry::getKey);
        return Stream.concat(known, pendingStarts.keySet().stream())
                .filter(id -> !listed.contains(id))
                .distinct()
                .toList();
    }

    synchronized void inspected(long sequence, String id, @Nullable Container container, @Nullable String listed) {
        put(id, new Entry(sequence, container, listed, null));
        pendingStarts.computeIfPresent(id, (same, start) -> start.isEndedBy(sequence) ? null : start);
    }

    /** Keeps the cached container, because a failed inspect does not mean that it is gone. */
    synchronized void inspectFailed(long sequence, String id, ErrorDetail detail) {
        Container known = container(id).orElse(null);
        String name = known == null ? id.substring(0, Math.min(12, id.length())) : known.name();
        put(
                id,
                new Entry(
                        sequence,
                        known,
                        null,
                        Provenance.of(name, "docker inspect")
                                .pending(ProblemCode.DOCKER_INSPECT_FAILED, detail.cause(), detail.cure())));
    }

    private void put(String id, Entry entry) {
        Entry present = entries.get(id);
        if (present != null && entry.sequence() <= present.sequence()) {
            return;
        }
        Container before = present == null ? null : present.container();
        // Keeping the instance of an unchanged container lets every later comparison go by reference.
        Container after = Objects.equals(before, entry.container()) ? before : entry.container();
        entries.put(id, new Entry(entry.sequence(), after, entry.listed(), entry.problem()));
        Optional.ofNullable(before).ifPresent(byName::remove);
        Optional.ofNullable(after).ifPresent(byName::add);
    }

    /** Records a connect event. Returns nothing if the container is already running. */
    synchronized Optional<PendingStart> markStarting(String id, String network, Instant time) {
        if (container(id).filter(Container::isRunning).isPresent()) {
            return Optional.empty();
        }
        PendingStart start = pendingStarts.computeIfAbsent(id, absent -> new PendingStart());
        start.onConnect(nextSequence(), network, time);
        return Optional.of(start);
    }

    /** Caches a list entry for a container that has not been inspected. Any inspect replaces it. */
    synchronized void putSummary(Container container) {
        put(container.id(), new Entry(0, container, null, null));
    }

    /** Call this only while no request is in flight, or a late reply could restore a removed container. */
    synchronized void pruneRemoved() {
        entries.values().removeIf(entry -> entry.container() == null && entry.problem() == null);
    }

    synchronized void listedNetworks(long sequence, List<Network> listed) {
        if (sequence > networksSequence) {
            networksSequence = sequence;
            networks = listed;
        }
    }

    synchronized int size() {
        return byName.size();
    }

    synchronized List<Network> networks() {
        return networks;
    }

    synchronized boolean knowsNetworksOf(Container container) {
        return container.endpoints().stream()
                .allMatch(endpoint ->
                        networks.stream().anyMatch(network -> network.id().equals(endpoint.networkId())));
    }

    synchronized DockerUpdate toUpdate(String engineVersion) {
        List<Container> containers = new ArrayList<>(byName);
        containers.replaceAll(container -> {
            PendingStart start = container.isRunning() ? null : pendingStarts.get(container.id());
            return start == null ? container : start.appliedTo(container);
        });
        List<Problem> problems = new ArrayList<>();
        for (Entry entry : entries.values()) {
            if (entry.problem() != null) {
                problems.add(entry.problem());
            }
        }
        return new DockerUpdate(new DockerState(engineVersion, containers, networks), problems);
    }
}
