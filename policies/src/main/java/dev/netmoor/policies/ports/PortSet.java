package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.util.BitSet;
import java.util.List;

/** Some ports, whatever the address, in a form that lets a {@link Census} go through thousands in microseconds. */
final class PortSet {
    private static final int PORT_BITS = 16;
    private static final List<Protocol> PAGES = List.of(Protocol.values());

    /** For each run its start, and then the first place after it. */
    private final int[] bounds;

    private PortSet(int[] bounds) {
        this.bounds = bounds;
    }

    static PortSet of(List<Ports> runs) {
        int[] bounds = new int[2 * runs.size()];
        int at = 0;
        for (Ports run : runs) {
            int page = PAGES.indexOf(run.protocol()) << PORT_BITS;
            bounds[at++] = page + run.range().first();
            bounds[at++] = page + run.range().last() + 1;
        }
        return new PortSet(bounds);
    }

    private boolean meets(BitSet places) {
        for (int at = 0; at < bounds.length; at += 2) {
            if (anyWithin(places, at)) {
                return true;
            }
        }
        return false;
    }

    private boolean anyWithin(BitSet places, int run) {
        int start = bounds[run];
        int end = bounds[run + 1];
        return end - start == 1 ? places.get(start) : !places.get(start, end).isEmpty();
    }

    /** Finds the ports that more than one party may want. */
    static final class PortUsage {
        private final BitSet once = new BitSet();
        private final BitSet twice = new BitSet();

        void count(PortSet ports) {
            for (int at = 0; at < ports.bounds.length; at += 2) {
                if (ports.anyWithin(once, at)) {
                    twice.set(ports.bounds[at], ports.bounds[at + 1]);
                }
                once.set(ports.bounds[at], ports.bounds[at + 1]);
            }
        }

        boolean hasAnyOf(PortSet ports) {
            return ports.meets(once);
        }

        boolean mayHaveTwiceAnyOf(PortSet ports) {
            return !twice.isEmpty() && ports.meets(twice);
        }
    }
}
