package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Ports of one protocol, such as 80/tcp or 5000-5009/udp. */
public record Ports(Protocol protocol, PortRange range) implements Comparable<Ports> {
    private static final Comparator<Ports> ORDER = Comparator.comparing(Ports::protocol)
            .thenComparingInt(ports -> ports.range.first())
            .thenComparingInt(ports -> ports.range.last());

    /** The protocol is TCP unless the text names another. */
    @JsonCreator
    public static Ports parse(String text) {
        int slash = text.indexOf('/');
        return slash < 0
                ? new Ports(Protocol.TCP, PortRange.parse(text))
                : new Ports(Protocol.parse(text.substring(slash + 1)), PortRange.parse(text.substring(0, slash)));
    }

    /** Merges the ports into the fewest ranges, in sorted order. */
    public static List<Ports> merged(Collection<Ports> all) {
        List<Ports> runs = new ArrayList<>();
        for (Ports next : new TreeSet<>(all)) {
            Ports previous = runs.isEmpty() ? null : runs.get(runs.size() - 1);
            if (previous != null
                    && previous.protocol == next.protocol
                    && next.range.first() <= previous.range.last() + 1) {
                int last = Math.max(previous.range.last(), next.range.last());
                runs.set(runs.size() - 1, new Ports(next.protocol, new PortRange(previous.range.first(), last)));
            } else {
                runs.add(next);
            }
        }
        return List.copyOf(runs);
    }

    public boolean overlaps(Ports other) {
        return protocol == other.protocol && range.overlaps(other.range);
    }

    @Override
    public int compareTo(Ports other) {
        return ORDER.compare(this, other);
    }

    @JsonValue
    @Override
    public String toString() {
        return range + "/" + protocol;
    }

    /** Each port is hashed a dozen times in a pass, and C1 compiles a record's own methods poorly. */
    @Override
    public int hashCode() {
        return 31 * (31 * protocol.hashCode() + range.first()) + range.last();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Ports that
                && protocol == that.protocol
                && range.first() == that.range.first()
                && range.last() == that.range.last();
    }
}
