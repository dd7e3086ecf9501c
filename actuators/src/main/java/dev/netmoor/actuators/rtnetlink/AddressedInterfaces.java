package dev.netmoor.actuators.rtnetlink;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.net.AddressedInterface;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** Reads which addresses the interfaces of a namespace have. */
public final class AddressedInterfaces {
    private AddressedInterfaces() {}

    /** Leaves out loopback addresses and netmoor's own, and the interfaces that have no others. */
    public static List<AddressedInterface> in(ContainerNetwork namespace) {
        try (NetlinkSocket socket = namespace.inside(() -> NetlinkSocket.open(NetlinkSocket.ROUTE))) {
            ListMultimap<Integer, IpAddress> byDevice = ArrayListMultimap.create();
            socket.dump(AddressEntry.dump(), AddressEntry::decode).stream()
                    .filter(entry -> !entry.ours() && !entry.address().isLoopback())
                    .forEach(entry -> byDevice.put(entry.device(), entry.address()));
            return new Links(socket)
                    .all().stream()
                            .filter(link -> byDevice.containsKey(link.index()))
                            .map(link -> new AddressedInterface(link.mac(), byDevice.get(link.index())))
                            .toList();
        }
    }
}
