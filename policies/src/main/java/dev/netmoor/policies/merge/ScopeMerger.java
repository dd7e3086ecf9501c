package dev.netmoor.policies.merge;

import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.ResourceChunk;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The merged resources of one scope. If several owners ask for the same resource, it is listed once, with the
 * provenance of the first {@link Owner}. Different resources with the same key all stay in the list, where the diff
 * takes the first and reports the others.
 */
final class ScopeMerger {
    private static final Comparator<Request> PRECEDENCE = Comparator.<Request, Owner>comparing(request -> request.owner)
            .thenComparingInt(request -> request.position);

    /** One owner's request for one resource. */
    private static final class Request {
        private final Owner owner;
        private final int position;
        private final DesiredResource desired;
        private boolean wins;

        /** All requests for the resource. It stays null while there is only this one, as for most resources. */
        private @Nullable TreeSet<Request> duplicates;

        Request(Owner owner, int position, DesiredResource desired) {
            this.owner = owner;
            this.position = position;
            this.desired = desired;
        }

        /** A request to keep or adopt a resource does not replace a request to create it. */
        Object subject() {
            return desired.isMade() ? desired.resource() : List.of(desired.resource(), desired.mode());
        }
    }

    private final Map<Owner, List<Request>> requests = new HashMap<>();
    private final Map<Object, Request> winners = new HashMap<>();
    private final SortedMap<Owner, List<DesiredResource>> chunks = new TreeMap<>();
    private final Set<Owner> dirty = new HashSet<>();
    private List<DesiredResource> resources = List.of();

    void replace(Owner owner, List<DesiredResource> desired) {
        Optional.ofNullable(requests.remove(owner)).ifPresent(earlier -> earlier.forEach(this::withdraw));
        List<Request> added = new ArrayList<>(desired.size());
        for (DesiredResource each : desired) {
            Request request = new Request(owner, added.size(), each);
            added.add(request);
            enter(request);
        }
        if (!added.isEmpty()) {
            requests.put(owner, added);
        }
        dirty.add(owner);
    }

    boolean isEmpty() {
        return requests.isEmpty();
    }

    List<DesiredResource> resources() {
        if (!dirty.isEmpty()) {
            dirty.forEach(this::rebuildChunk);
            dirty.clear();
            resources = new ChunkedList<>(chunks.values());
        }
        return resources;
    }

    private void enter(Request request) {
        Request winner = winners.putIfAbsent(request.subject(), request);
        if (winner == null) {
            request.wins = true;
            return;
        }
        if (winner.duplicates == null) {
            winner.duplicates = new TreeSet<>(PRECEDENCE);
            winner.duplicates.add(winner);
        }
        request.duplicates = winner.duplicates;
        request.duplicates.add(request);
        if (PRECEDENCE.compare(request, winner) < 0) {
            winner.wins = false;
            dirty.add(winner.owner);
            promote(request);
        }
    }

    private void withdraw(Request request) {
        TreeSet<Request> duplicates = request.duplicates;
        if (duplicates != null) {
            duplicates.remove(request);
        }
        if (request.wins) {
            winners.remove(request.subject());
            if (duplicates != null && !duplicates.isEmpty()) {
                promote(duplicates.first());
            }
        }
    }

    private void promote(Request request) {
        request.wins = true;
        winners.put(request.subject(), request);
        dirty.add(request.owner);
    }

    private void rebuildChunk(Owner owner) {
        List<DesiredResource> chunk = new ArrayList<>();
        for (Request request : requests.getOrDefault(owner, List.of())) {
            if (request.wins) {
                chunk.add(request.desired);
            }
        }
        if (chunk.isEmpty()) {
            chunks.remove(owner);
        } else {
            chunks.put(owner, new ResourceChunk(chunk));
        }
    }
}
