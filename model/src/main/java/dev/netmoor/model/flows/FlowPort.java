package dev.netmoor.model.flows;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The protocol and the server's port of a flow.
 *
 * @param protocol the number in the IP header, with 1 for ICMPv6 too
 * @param number null if the protocol has no ports, or if the flow stands for several ports
 */
public record FlowPort(
        @JsonProperty("protocol") int protocol,
        @JsonProperty("number") @Nullable Integer number) {
    public static final FlowPort ICMP = new FlowPort(1, null);

    public FlowPort {
        checkArgument(0 <= protocol && protocol <= 255, "%s is not a protocol number", protocol);
        checkArgument(number == null || (0 <= number && number <= PortRange.HIGHEST), "%s is not a port", number);
    }

    public static FlowPort of(Protocol protocol, int number) {
        return new FlowPort(protocol.number(), number);
    }

    /** Returns the value that stands for this protocol's ports beyond those that are kept one by one. */
    public FlowPort merged() {
        return new FlowPort(protocol, null);
    }

    public boolean standsForSeveral() {
        return number == null && Protocol.withNumber(protocol).isPresent();
    }

    /** Returns tcp, udp, sctp or icmp, and otherwise the protocol's number. */
    public String protocolName() {
        return equals(ICMP)
                ? "icmp"
                : Protocol.withNumber(protocol).map(Protocol::toString).orElse(Integer.toString(protocol));
    }

    /** Returns nothing if the flow stands for several ports. */
    public Optional<Traffic> traffic() {
        if (number != null) {
            return Optional.of(Traffic.of(protocol, protocol, new PortRange(number, number)));
        }
        return standsForSeveral() ? Optional.empty() : Optional.of(Traffic.ofProtocols(protocol, protocol));
    }

    @Override
    public String toString() {
        if (number != null) {
            return number + "/" + protocolName();
        }
        if (standsForSeveral()) {
            return "other/" + protocolName();
        }
        return equals(ICMP) ? protocolName() : "protocol " + protocol;
    }
}
