package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.util.BitSet;
import java.util.List;

/** A set of ports on any address, stored so that a {@link Usage} can count thousands in microseconds. */
final class PortSet {
    private static final int PORT_BITS = 16;
    private static final List<Protocol> PROTOCOLS = List.of(Protocol.values());

    /** Holds two bit indexes for each range: its first, and the one after its last. */
    private final int[] bounds;

    private PortSet(int[] bounds) {
        this.bounds = bounds;
    }

    static PortSet of(List<Ports> ranges) {
        int[] bounds = new int[2 * ranges.size()];
        int at = 0;
        for (Ports range : ranges) {
            int offset = PROTOCOLS.indexOf(range.protocol()) << PORT_BITS;
            bounds[at++] = offset + range.range().first();
            bounds[at++] = offset + range.range().last() + 1;
        }
        return new PortSet(bounds);
    }

    private boolean intersects(BitSet bits) {
        for (int at = 0; at < bounds.length; at += 2) {
            if (anyWithin(bits, at)) {
                return true;
            }
        }
        return false;
    }

    private boolean anyWithin(BitSet bits, int range) {
        int start = bounds[range];
        int end = bounds[range + 1];
        return end - start == 1 ? bits.get(start) : !bits.get(start, end).isEmpty();
    }

    /** Finds the ports that more than one container or process may want. */
    static final class Usage {
        private final BitSet once = new BitSet();
        private final BitSet twice = new BitSet();

        Usage copy() {
            Usage copy = new Usage();
            copy.once.or(once);
            copy.twice.or(twice);
            return copy;
        }

        void count(PortSet ports) {
            for (int at = 0; at < ports.bounds.length; at += 2) {
                if (ports.anyWithin(once, at)) {
                    twice.set(ports.bounds[at], ports.bounds[at + 1]);
                }
                once.set(ports.bounds[at], ports.bounds[at + 1]);
            }
        }

        boolean countsAnyOf(PortSet ports) {
            return ports.intersects(once);
        }

        boolean mayCountTwiceAnyOf(PortSet ports) {
            return !twice.isEmpty() && ports.intersects(twice);
        }
    }
}
