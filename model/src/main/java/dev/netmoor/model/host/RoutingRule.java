package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;

/**
 * One line of {@code ip rule}.
 *
 * @param selective whether it also asks for a source, a mark, a device or anything else but the destination
 * @param target the table to look up, or the priority to go to
 * @param suppressedLength routes with a prefix of this length or less do not count; -1 if all do
 */
public record RoutingRule(
        @JsonProperty("priority") long priority,
        @JsonProperty("from") Cidr from,
        @JsonProperty("to") Cidr to,
        @JsonProperty("selective") boolean selective,
        @JsonProperty("inverted") boolean inverted,
        @JsonProperty("action") Action action,
        @JsonProperty("target") long target,
        @JsonProperty("suppressedLength") int suppressedLength) {
    public static final long MAIN_TABLE = 254;

    public enum Action {
        @JsonProperty("LOOKUP")
        LOOKUP,
        @JsonProperty("GOTO")
        GOTO,
        /** Blackhole, unreachable or prohibit. */
        @JsonProperty("DROP")
        DROP
    }

    /** For a packet that no rule singles out by anything but its destination. */
    boolean appliesTo(IpAddress destination) {
        return to.family() == destination.family() && (!selective && to.contains(destination)) != inverted;
    }

    boolean looksUpMain() {
        return action == Action.LOOKUP && target == MAIN_TABLE;
    }
}
