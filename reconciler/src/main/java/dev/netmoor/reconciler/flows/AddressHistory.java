package dev.netmoor.reconciler.flows;

import com.google.common.collect.Iterables;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.IpAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which container had each address during the last minute. Docker reports a start after the container's first
 * packets, and gives an address to the next container within a second. Not thread-safe.
 */
final class AddressHistory {
    private static final Duration KEPT_FOR = Duration.ofMinutes(1);

    /** A packet is read this long after it was sent at most, unless the host is overloaded. */
    private static final Duration READING_DELAY = Duration.ofMillis(250);

    /**
     * One container's time with an address.
     *
     * @param until when the address was first reported without this container, or null while it has the address
     */
    private record Assignment(
            Container container, Instant since, @Nullable Instant until) {}

    /** Each list is in order of time. */
    private final Map<IpAddress, List<Assignment>> assignments = new HashMap<>();

    /** Notes the owner of every address, as reported at this time. */
    void update(Map<IpAddress, Container> owners, Instant at) {
        assignments.forEach((address, history) -> {
            Assignment last = history.get(history.size() - 1);
            Container owner = owners.get(address);
            if (last.until() == null) {
                history.set(
                        history.size() - 1,
                        owner != null && owner.id().equals(last.container().id())
                                ? new Assignment(owner, last.since(), null)
                                : new Assignment(last.container(), last.since(), at));
            }
        });
        owners.forEach((address, owner) -> {
            List<Assignment> history = assignments.computeIfAbsent(address, first -> new ArrayList<>());
            Assignment last = Iterables.getLast(history, null);
            if (last == null || last.until() != null) {
                history.add(new Assignment(owner, startOf(owner, last, at), null));
            }
        });
        Instant oldest = at.minus(KEPT_FOR);
        assignments
                .values()
                .forEach(history -> history.removeIf(
                        past -> past.until() != null && past.until().isBefore(oldest)));
        assignments.values().removeIf(List::isEmpty);
    }

    /** A container that joins a network long after its start cannot have had the address since that start. */
    private static Instant startOf(Container owner, @Nullable Assignment previous, Instant reported) {
        boolean startedWithAddress = owner.isRunning()
                && owner.startedAt().isBefore(reported)
                && (previous == null || owner.startedAt().isAfter(previous.since()));
        return startedWithAddress ? owner.startedAt() : reported;
    }

    /** Returns the container that had the address when a packet was read, or nothing if none is known yet. */
    Optional<Container> ownerOf(IpAddress address, Instant read) {
        List<Assignment> history = assignments.getOrDefault(address, List.of());
        for (int index = 0; index < history.size(); index++) {
            Assignment assignment = history.get(index);
            boolean ended = assignment.until() != null
                    && assignment.until().plus(READING_DELAY).isBefore(read);
            boolean succeeded = index + 1 < history.size()
                    && !history.get(index + 1).since().isAfter(read);
            if (!ended && !succeeded) {
                return Optional.of(assignment.container());
            }
        }
        return Optional.empty();
    }
}
