package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * The traffic that a firewall item matches: a port range of one protocol, or a range of whole protocols. It is stored
 * as an interval over all pairs of protocol number and port, so that one can be subtracted from another.
 */
public record Traffic(
        @JsonProperty("first") int first,
        @JsonProperty("last") int last) {
    private static final int PORTS = PortRange.HIGHEST + 1;
    private static final int PROTOCOLS = 256;

    public static final Traffic ANY = ofProtocols(0, PROTOCOLS - 1);
    public static final Traffic ICMP = ofProtocols(1, 1);
    private static final Traffic ICMPV6 = ofProtocols(58, 58);

    public Traffic {
        checkArgument(
                0 <= first && first <= last && last < PROTOCOLS * PORTS,
                "%s-%s is not a valid traffic interval",
                first,
                last);
        checkArgument(
                first / PORTS == last / PORTS || (first % PORTS == 0 && last % PORTS == PortRange.HIGHEST),
                "an interval over several protocols must cover all their ports");
    }

    public static Traffic of(Ports ports) {
        int protocol = ports.protocol().number();
        return of(protocol, protocol, ports.range());
    }

    public static Traffic of(int firstProtocol, int lastProtocol, PortRange ports) {
        return new Traffic(firstProtocol * PORTS + ports.first(), lastProtocol * PORTS + ports.last());
    }

    public static Traffic ofProtocols(int first, int last) {
        return of(first, last, new PortRange(0, PortRange.HIGHEST));
    }

    /** Subtracts {@code those} from {@code these}, and returns the result as the fewest intervals, in order. */
    public static List<Traffic> difference(Collection<Traffic> these, Collection<Traffic> those) {
        RangeSet<Integer> left = TreeRangeSet.create();
        these.forEach(traffic -> left.add(Range.closedOpen(traffic.first, traffic.last + 1)));
        those.forEach(traffic -> left.remove(Range.closedOpen(traffic.first, traffic.last + 1)));
        List<Traffic> runs = new ArrayList<>();
        for (Range<Integer> range : left.asRanges()) {
            int end = range.upperEndpoint();
            for (int start = range.lowerEndpoint(); start < end; ) {
                boolean wholeProtocols = start % PORTS == 0 && end - start >= PORTS;
                int next = wholeProtocols ? end - end % PORTS : Math.min(end, start - start % PORTS + PORTS);
                runs.add(new Traffic(start, next - 1));
                start = next;
            }
        }
        return runs;
    }

    /** Replaces ICMP with ICMPv6 if the family is IPv6. */
    public Traffic in(Family family) {
        return equals(ICMP) && family == Family.IPV6 ? ICMPV6 : this;
    }

    public boolean contains(Traffic other) {
        return first <= other.first && other.last <= last;
    }

    public boolean overlaps(Traffic other) {
        return first <= other.last && other.first <= last;
    }

    /** Returns the traffic that both have. The two must overlap. */
    public Traffic intersection(Traffic other) {
        return new Traffic(Math.max(first, other.first), Math.min(last, other.last));
    }

    public int firstProtocol() {
        return first / PORTS;
    }

    public int lastProtocol() {
        return last / PORTS;
    }

    /** Returns the ports, or empty if the traffic is a whole protocol or has no ports, as with ICMP. */
    public Optional<Ports> asPorts() {
        return Protocol.withNumber(firstProtocol())
                .filter(protocol -> firstProtocol() == lastProtocol() && ports().size() < PORTS)
                .map(protocol -> new Ports(protocol, ports()));
    }

    /** Returns the traffic of the same protocol to one port. */
    public Traffic toPort(int port) {
        return of(firstProtocol(), firstProtocol(), PortRange.of(port));
    }

    public PortRange ports() {
        return new PortRange(first % PORTS, last % PORTS);
    }

    @Override
    public String toString() {
        if (firstProtocol() != lastProtocol()) {
            return equals(ANY) ? "any" : "protocols " + firstProtocol() + "-" + lastProtocol();
        }
        if (equals(ICMP) || equals(ICMPV6)) {
            return "icmp";
        }
        String protocol =
                Protocol.withNumber(firstProtocol()).map(Protocol::toString).orElse("protocol " + firstProtocol());
        return ports().size() == PORTS ? protocol : ports() + "/" + protocol;
    }
}
