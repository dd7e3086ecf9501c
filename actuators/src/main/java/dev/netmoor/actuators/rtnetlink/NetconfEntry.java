package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import java.util.Optional;

/** Reads the notifications that the kernel sends for a few of its IP sysctls. */
final class NetconfEntry {
    static final int NEW = 80;

    private static final int HEADER = 4;
    private static final int NETCONFA_IFINDEX = 1;
    private static final int NETCONFA_FORWARDING = 2;
    private static final int NETCONFA_IFINDEX_ALL = -1;

    private NetconfEntry() {}

    /** Returns whether forwarding was turned on or off for the whole namespace, and not just for one device. */
    static boolean changesForwarding(Message notification) {
        Attributes attributes = notification.attributes(HEADER);
        return attributes.has(NETCONFA_FORWARDING)
                && attributes.u32(NETCONFA_IFINDEX).equals(Optional.of(NETCONFA_IFINDEX_ALL));
    }
}
