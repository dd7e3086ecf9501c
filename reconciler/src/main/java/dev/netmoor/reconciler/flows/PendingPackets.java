package dev.netmoor.reconciler.flows;

import com.google.common.collect.Multiset;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.SeenFlow;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Consumer;

/** Holds logged packets until Docker has had time to report who had their addresses. Not thread-safe. */
final class PendingPackets {
    /** Every packet waits this long, because its address may just have passed to another container. */
    static final Duration USUAL_WAIT = Duration.ofMillis(750);

    /** After this time, an address in a network of containers is recorded without a name. */
    static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

    /** This is more than the rules' rate limits let through during the longest wait. */
    static final int MAX_WAITING = 50_000;

    private record Batch(Instant read, Multiset<LoggedPacket> packets) {}

    private final FlowNamer namer;
    private final Deque<Batch> batches = new ArrayDeque<>();
    private int waiting;
    private long discarded;

    PendingPackets(FlowNamer namer) {
        this.namer = namer;
    }

    /** Takes ownership of the packets. */
    void add(Multiset<LoggedPacket> packets, Instant read) {
        if (waiting + packets.elementSet().size() > MAX_WAITING) {
            discarded += packets.size();
        } else if (!packets.isEmpty()) {
            waiting += packets.elementSet().size();
            batches.add(new Batch(read, packets));
        }
    }

    /**
     * Names the packets that have waited long enough.
     *
     * @param ifKnown the wait of a packet whose ends are known
     * @param ifUnknown the wait of any other packet
     */
    void release(Instant now, Duration ifKnown, Duration ifUnknown, Consumer<SeenFlow> listener) {
        for (Batch batch : batches) {
            // The absolute value ends the wait if the clock was set back.
            Duration waited = Duration.between(batch.read(), now).abs();
            if (waited.compareTo(ifKnown) >= 0) {
                batch.packets().entrySet().removeIf(entry -> {
                    LoggedPacket packet = Objects.requireNonNull(entry.getElement());
                    if (waited.compareTo(ifUnknown) < 0 && !namer.knowsBothEnds(packet, batch.read())) {
                        return false;
                    }
                    namer.name(packet, entry.getCount(), batch.read()).ifPresent(listener);
                    waiting--;
                    return true;
                });
            }
        }
        batches.removeIf(batch -> batch.packets().isEmpty());
    }

    boolean isEmpty() {
        return batches.isEmpty();
    }

    /** Returns how many packets found no room. */
    long discarded() {
        return discarded;
    }
}
