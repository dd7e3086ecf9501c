package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.nftables.NftablesReader;
import dev.netmoor.actuators.nftables.Notification;
import dev.netmoor.actuators.nftables.TableName;

/**
 * Finds firewalld on this host. Its nftables table is the sign of it, because looking for that costs no connection to
 * the bus, and does not find a firewalld that manages another network namespace.
 */
public final class FirewalldHost {
    private static final TableName TABLE = new TableName("inet", "firewalld");
    private static final String FORWARD_CHAIN = "filter_FORWARD";

    private FirewalldHost() {}

    public static boolean hasRules(NftablesReader reader) {
        return reader.hasChain(TABLE, FORWARD_CHAIN);
    }

    /** Returns whether the notification may change the result of {@link #hasRules}. */
    public static boolean isAffectedBy(Notification notification) {
        return notification.isWithin(TABLE)
                && (notification.isAboutTable() || notification.isAboutChain(FORWARD_CHAIN));
    }

    public static String busAddress() {
        String configured = System.getenv("DBUS_SYSTEM_BUS_ADDRESS");
        return configured == null || configured.isEmpty() ? "unix:path=/run/dbus/system_bus_socket" : configured;
    }
}
