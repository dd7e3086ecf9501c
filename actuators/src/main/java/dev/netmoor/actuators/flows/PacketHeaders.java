package dev.netmoor.actuators.flows;

import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The addresses and ports at the start of an IP packet.
 *
 * @param sourcePort for ICMP, the identifier of an echo request
 */
record PacketHeaders(IpAddress source, IpAddress destination, FlowPort port, int sourcePort) {
    private static final int IPV4_HEADER = 20;
    private static final int IPV6_HEADER = 40;
    private static final int SHORTEST_EXTENSION = 8;

    private static final int HOP_BY_HOP = 0;
    private static final int ICMP = 1;
    private static final int IGMP = 2;
    private static final int TCP = 6;
    private static final int UDP = 17;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int AUTHENTICATION = 51;
    private static final int ICMPV6 = 58;
    private static final int DESTINATION_OPTIONS = 60;
    private static final int SCTP = 132;

    /**
     * Reads bytes that any sender can choose. Returns nothing if the packet is malformed, is a later fragment, or only
     * maintains the link, as neighbor discovery and multicast membership reports do.
     */
    static Optional<PacketHeaders> read(byte[] bytes) {
        ByteBuffer packet = ByteBuffer.wrap(bytes);
        if (bytes.length >= IPV4_HEADER && u8(packet, 0) >> 4 == 4) {
            return ipv4(packet);
        }
        return bytes.length >= IPV6_HEADER && u8(packet, 0) >> 4 == 6 ? ipv6(packet) : Optional.empty();
    }

    private static Optional<PacketHeaders> ipv4(ByteBuffer packet) {
        int length = (u8(packet, 0) & 0xf) * 4;
        if (length < IPV4_HEADER || (u16(packet, 6) & 0x1fff) != 0) {
            return Optional.empty();
        }
        return transport(ipv4Address(packet, 12), ipv4Address(packet, 16), u8(packet, 9), packet, length);
    }

    private static Optional<PacketHeaders> ipv6(ByteBuffer packet) {
        IpAddress source = ipv6Address(packet, 8);
        IpAddress destination = ipv6Address(packet, 24);
        int protocol = u8(packet, 6);
        int at = IPV6_HEADER;
        while (isExtension(protocol) && at + SHORTEST_EXTENSION <= packet.limit()) {
            if (protocol == FRAGMENT && (u16(packet, at + 2) & 0xfff8) != 0) {
                return Optional.empty();
            }
            int length = switch (protocol) {
                case FRAGMENT -> SHORTEST_EXTENSION;
                case AUTHENTICATION -> (u8(packet, at + 1) + 2) * 4;
                default -> (u8(packet, at + 1) + 1) * 8;
            };
            protocol = u8(packet, at);
            at += length;
        }
        return transport(source, destination, protocol, packet, at);
    }

    private static boolean isExtension(int protocol) {
        return switch (protocol) {
            case HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS -> true;
            default -> false;
        };
    }

    /** A packet whose ports lie beyond the copied bytes still counts, so that long headers do not hide a sender. */
    private static Optional<PacketHeaders> transport(
            IpAddress source, IpAddress destination, int protocol, ByteBuffer packet, int at) {
        int left = packet.limit() - at;
        if (protocol == IGMP || (protocol == ICMPV6 && left > 0 && maintainsLink(u8(packet, at)))) {
            return Optional.empty();
        }
        if (protocol == ICMP || protocol == ICMPV6) {
            return Optional.of(
                    new PacketHeaders(source, destination, FlowPort.ICMP, left >= 6 ? u16(packet, at + 4) : 0));
        }
        boolean hasPorts = (protocol == TCP || protocol == UDP || protocol == SCTP) && left >= 4;
        return Optional.of(
                hasPorts
                        ? new PacketHeaders(
                                source, destination, new FlowPort(protocol, u16(packet, at + 2)), u16(packet, at))
                        : new PacketHeaders(source, destination, new FlowPort(protocol, null), 0));
    }

    /** The types 130 to 132 and 143 are multicast listener discovery, and 133 to 137 are neighbor discovery. */
    private static boolean maintainsLink(int icmpv6Type) {
        return (icmpv6Type >= 130 && icmpv6Type <= 137) || icmpv6Type == 143;
    }

    private static IpAddress ipv4Address(ByteBuffer packet, int at) {
        return new IpAddress(Family.IPV4, 0, Integer.toUnsignedLong(packet.getInt(at)));
    }

    private static IpAddress ipv6Address(ByteBuffer packet, int at) {
        return new IpAddress(Family.IPV6, packet.getLong(at), packet.getLong(at + Long.BYTES));
    }

    private static int u8(ByteBuffer packet, int at) {
        return Byte.toUnsignedInt(packet.get(at));
    }

    private static int u16(ByteBuffer packet, int at) {
        return Short.toUnsignedInt(packet.getShort(at));
    }
}
