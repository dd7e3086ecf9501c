package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.net.IpAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Makes the kernel delete floating IPs by itself unless the daemon keeps extending their time. It adds no address. */
public final class AddressLifetimes {
    private record Found(AddressEntry entry, boolean expires) {}

    private AddressLifetimes() {}

    /** Gives these addresses this much time, and all of netmoor's other addresses on the host no end. */
    public static void limit(Set<IpAddress> addresses, Duration left) {
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            List<Found> ours = socket.dump(
                    AddressEntry.dump(),
                    message -> AddressEntry.decode(message)
                            .filter(AddressEntry::ours)
                            .map(entry -> new Found(entry, AddressEntry.expires(message))));
            for (Found found : ours) {
                if (addresses.contains(found.entry().address())) {
                    socket.request(found.entry().expireIn((int) Math.max(1, left.toSeconds())));
                } else if (found.expires()) {
                    socket.request(found.entry().expireIn(AddressEntry.FOREVER));
                }
            }
        }
    }
}
