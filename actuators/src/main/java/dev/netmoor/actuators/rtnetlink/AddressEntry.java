package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import java.nio.ByteBuffer;
import java.util.Optional;

/** An address as rtnetlink describes it. */
record AddressEntry(int device, IpAddress address, int prefixLength, boolean ours) {
    static final int NEW = 20;
    static final int DELETE = 21;
    static final int FOREVER = -1;

    private static final int GET = 22;
    private static final int HEADER = 8;
    private static final int IFA_ADDRESS = 1;
    private static final int IFA_LOCAL = 2;
    private static final int IFA_CACHEINFO = 6;
    private static final int IFA_FLAGS = 8;
    private static final int IFA_RT_PRIORITY = 9;
    private static final int IFA_F_NODAD = 2;
    private static final int IFA_F_NOPREFIXROUTE = 0x200;
    private static final byte RT_SCOPE_HOST = (byte) 254;

    static Message dump() {
        return Message.of(GET, 0, new byte[HEADER], Attributes.NONE);
    }

    /** Returns empty for the IPv6 link-local address that the kernel gives every device. */
    static Optional<AddressEntry> decode(Message message) {
        ByteBuffer header = message.header(HEADER);
        Attributes attributes = message.attributes(HEADER);
        return Families.of(header.get(0))
                .map(family -> new AddressEntry(
                        header.getInt(4),
                        attributes
                                .address(IFA_LOCAL, family)
                                .or(() -> attributes.address(IFA_ADDRESS, family))
                                .orElse(IpAddress.any(family)),
                        Families.prefixLength(family, header.get(1)),
                        attributes.u32(IFA_RT_PRIORITY).orElse(0) == Marks.ADDRESS_METRIC))
                .filter(entry -> entry.ours || entry.address.family() == Family.IPV4 || !entry.address.isLinkLocal());
    }

    Cidr subnet() {
        return new Cidr(address, prefixLength);
    }

    /**
     * Returns the request that adds this address.
     *
     * @param forContainer whether the host holds the address on behalf of a container, as with a floating IP
     */
    Message add(boolean forContainer) {
        Attributes.Builder attributes = marked();
        if (address.family() == Family.IPV6 && forContainer) {
            attributes.bytes(IFA_CACHEINFO, lifetimes(FOREVER));
        }
        return Message.of(NEW, Message.CREATE | Message.EXCLUSIVE, header(), attributes.build());
    }

    /** Returns the request that makes the kernel delete this floating IP after so many seconds, or {@link #FOREVER}. */
    Message expireIn(int seconds) {
        return Message.of(
                NEW,
                Message.REPLACE,
                header(),
                marked().bytes(IFA_CACHEINFO, lifetimes(seconds)).build());
    }

    /** An IPv6 address is valid but never preferred, so that the host does not use it as a source for its own traffic. */
    private byte[] lifetimes(int valid) {
        return Syscalls.struct(16)
                .putInt(address.family() == Family.IPV6 ? 0 : valid)
                .putInt(valid)
                .array();
    }

    static boolean expires(Message message) {
        return message.attributes(HEADER)
                .bytes(IFA_CACHEINFO)
                .filter(times -> ByteBuffer.wrap(times).getInt(Integer.BYTES) != FOREVER)
                .isPresent();
    }

    private Attributes.Builder marked() {
        int flags = (address.family() == Family.IPV6 ? IFA_F_NODAD : 0)
                | (prefixLength == address.family().bits() ? IFA_F_NOPREFIXROUTE : 0);
        return identity().u32(IFA_FLAGS, flags).u32(IFA_RT_PRIORITY, Marks.ADDRESS_METRIC);
    }

    Message delete() {
        return Message.of(DELETE, 0, header(), identity().build());
    }

    private Attributes.Builder identity() {
        return Attributes.builder().address(IFA_LOCAL, address).address(IFA_ADDRESS, address);
    }

    private byte[] header() {
        return Syscalls.struct(HEADER)
                .put(0, Families.number(address.family()))
                .put(1, (byte) prefixLength)
                .put(3, address.isLoopback() ? RT_SCOPE_HOST : 0)
                .putInt(4, device)
                .array();
    }
}
