package dev.netmoor.model.inventory;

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
        long priority,
        Cidr from,
        Cidr to,
        boolean selective,
        boolean inverted,
        Action action,
        long target,
        int suppressedLength) {
    public static final long MAIN_TABLE = 254;

    public enum Action {
        LOOKUP,
        GOTO,
        /** Blackhole, unreachable or prohibit. */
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
