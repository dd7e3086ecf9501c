package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.nftables.NftablesReader;
import dev.netmoor.actuators.nftables.Notification;
import dev.netmoor.actuators.nftables.TableName;
import java.util.Map;

/**
 * Finds firewalld on this host. Its chains in nftables are the sign of it, because looking for them costs no connection
 * to the bus, and does not find a firewalld that manages another network namespace.
 */
public final class FirewalldHost {
    /** One chain of firewalld's nftables back end, and one of its iptables back end, by table. */
    private static final Map<TableName, String> CHAINS =
            Map.of(new TableName("inet", "firewalld"), "filter_FORWARD", new TableName("ip", "filter"), "INPUT_ZONES");

    private FirewalldHost() {}

    public static boolean hasRules(NftablesReader reader) {
        return CHAINS.entrySet().stream().anyMatch(chain -> reader.hasChain(chain.getKey(), chain.getValue()));
    }

    /** Returns whether the notification may change the result of {@link #hasRules}. */
    public static boolean isAffectedBy(Notification notification) {
        return CHAINS.entrySet().stream()
                .anyMatch(chain -> notification.isWithin(chain.getKey())
                        && (notification.isAboutTable() || notification.isAboutChain(chain.getValue())));
    }

    public static String busAddress() {
        String configured = System.getenv("DBUS_SYSTEM_BUS_ADDRESS");
        return configured == null || configured.isEmpty() ? "unix:path=/run/dbus/system_bus_socket" : configured;
    }
}
