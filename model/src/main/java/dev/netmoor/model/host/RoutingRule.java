package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;

/**
 * One line of {@code ip rule}.
 *
 * @param selective whether the rule also matches on anything but the destination, such as a source, mark or device
 * @param target the table to look up, or the priority to go to
 * @param suppressedLength the rule ignores routes whose prefix is this long or shorter; -1 if it ignores none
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
        /** The action is blackhole, unreachable or prohibit. */
        @JsonProperty("DROP")
        DROP
    }

    /** Returns whether the rule matches a packet to this destination that has no special source, mark or device. */
    boolean appliesTo(IpAddress destination) {
        return to.family() == destination.family() && (!selective && to.contains(destination)) != inverted;
    }

    boolean looksUpMain() {
        return action == Action.LOOKUP && target == MAIN_TABLE;
    }
}
