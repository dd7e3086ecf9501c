package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Announces an address to the other machines on a link, so that they update their neighbor caches. */
final class AddressAnnouncer {
    private static final int AF_PACKET = 17;
    private static final int SOCK_DGRAM = 2;
    private static final int SOCK_RAW = 3;
    private static final short ETH_P_IP = 0x800;
    private static final short ETH_P_ARP = 0x806;
    private static final int IPPROTO_IPV6 = 41;
    private static final int IPPROTO_ICMPV6 = 58;
    private static final int IPV6_MULTICAST_HOPS = 18;
    private static final int MSG_DONTWAIT = 0x40;
    private static final Mac BROADCAST = Mac.parse("ff:ff:ff:ff:ff:ff");

    private AddressAnnouncer() {}

    /** Sends a gratuitous ARP request or an unsolicited neighbor advertisement. */
    static void send(IpAddress address, int device, Mac mac) {
        boolean arp = address.family() == Family.IPV4;
        try (Descriptor socket = Descriptor.from(
                "announce " + address,
                libc -> arp
                        ? libc.socket(AF_PACKET, SOCK_DGRAM | Syscalls.CLOSE_ON_EXEC, 0)
                        : libc.socket(Families.AF_INET6, SOCK_RAW | Syscalls.CLOSE_ON_EXEC, IPPROTO_ICMPV6))) {
            if (!arp) {
                byte[] unrouted = Syscalls.struct(4).putInt(255).array();
                Syscalls.call(
                        "announce " + address,
                        libc -> libc.setsockopt(
                                socket.number(), IPPROTO_IPV6, IPV6_MULTICAST_HOPS, unrouted, unrouted.length));
            }
            byte[] packet = arp ? arpRequest(address, mac) : advertisement(address, mac);
            byte[] to = arp ? broadcastOn(device) : allNodesOn(device);
            Syscalls.call(
                    "announce " + address,
                    libc -> libc.sendto(socket.number(), packet, packet.length, MSG_DONTWAIT, to, to.length));
        }
    }

    /** The address is both the sender and the target, as RFC 5227 specifies. */
    private static byte[] arpRequest(IpAddress address, Mac mac) {
        short ethernet = 1;
        short request = 1;
        return ByteBuffer.allocate(28)
                .putShort(ethernet)
                .putShort(ETH_P_IP)
                .put((byte) 6)
                .put((byte) 4)
                .putShort(request)
                .put(mac.bytes())
                .put(address.bytes())
                .put(new byte[6])
                .put(address.bytes())
                .array();
    }

    /** The format is that of RFC 4861. The kernel fills in the checksum. */
    private static byte[] advertisement(IpAddress address, Mac mac) {
        int type = 136 << 24;
        int routerAndOverride = 0xa0 << 24;
        short targetLinkAddressOption = 0x0201;
        return ByteBuffer.allocate(32)
                .putInt(type)
                .putInt(routerAndOverride)
                .put(address.bytes())
                .putShort(targetLinkAddressOption)
                .put(mac.bytes())
                .array();
    }

    /** Returns a struct sockaddr_ll. */
    private static byte[] broadcastOn(int device) {
        return Syscalls.struct(20)
                .putShort(0, (short) AF_PACKET)
                .putInt(4, device)
                .put(11, (byte) 6)
                .put(12, BROADCAST.bytes())
                .order(ByteOrder.BIG_ENDIAN)
                .putShort(2, ETH_P_ARP)
                .array();
    }

    /** Returns a struct sockaddr_in6. */
    private static byte[] allNodesOn(int device) {
        return Syscalls.struct(28)
                .putShort(0, (short) Families.AF_INET6)
                .put(8, IpAddress.ALL_NODES.bytes())
                .putInt(24, device)
                .array();
    }
}
