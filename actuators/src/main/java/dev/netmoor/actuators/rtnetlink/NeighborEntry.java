package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Marks;
import java.nio.ByteBuffer;
import java.util.Optional;

/** An ARP or NDP entry as rtnetlink describes it. Its MAC is zero if it has no Ethernet address. */
record NeighborEntry(int device, IpAddress address, Mac mac, int state, int protocol) {
    static final int NEW = 28;
    static final int DELETE = 29;

    private static final int GET = 30;
    private static final int HEADER = 12;
    private static final int NDA_DST = 1;
    private static final int NDA_LLADDR = 2;
    private static final int NDA_PROTOCOL = 12;
    private static final int NUD_FAILED = 0x20;
    private static final int NUD_PERMANENT = 0x80;

    static NeighborEntry ours(int device, IpAddress address, Mac mac) {
        return new NeighborEntry(device, address, mac, NUD_PERMANENT, Marks.PROTOCOL);
    }

    static Message dump() {
        return Message.of(GET, 0, new byte[HEADER], Attributes.NONE);
    }

    /** Returns empty for an entry of a bridge's forwarding database. */
    static Optional<NeighborEntry> decode(Message message) {
        ByteBuffer header = message.header(HEADER);
        Attributes attributes = message.attributes(HEADER);
        return Families.of(header.get(0))
                .flatMap(family -> attributes.address(NDA_DST, family))
                .map(address -> new NeighborEntry(
                        header.getInt(4),
                        address,
                        attributes
                                .bytes(NDA_LLADDR)
                                .filter(bytes -> bytes.length == 6)
                                .map(Mac::of)
                                .orElse(new Mac(0)),
                        Short.toUnsignedInt(header.getShort(8)),
                        attributes.u8(NDA_PROTOCOL).orElse(0)));
    }

    boolean isPermanent() {
        return (state & NUD_PERMANENT) != 0;
    }

    /** The protocol alone does not prove ownership, because an entry keeps it when it stops being permanent. */
    boolean isOurs() {
        return isPermanent() && protocol == Marks.PROTOCOL;
    }

    /** Returns whether this is one of our entries in the state that the kernel reports while deleting it. */
    boolean wasOurs() {
        return state == NUD_FAILED && protocol == Marks.PROTOCOL;
    }

    Message query() {
        return Message.of(GET, 0, header(0), identity().build());
    }

    Message write(int flags) {
        Attributes attributes = identity()
                .bytes(NDA_LLADDR, mac.bytes())
                .u8(NDA_PROTOCOL, protocol)
                .build();
        return Message.of(NEW, Message.CREATE | flags, header(state), attributes);
    }

    Message delete() {
        return Message.of(DELETE, 0, header(0), identity().build());
    }

    private Attributes.Builder identity() {
        return Attributes.builder().address(NDA_DST, address);
    }

    private byte[] header(int nud) {
        return Syscalls.struct(HEADER)
                .put(0, Families.number(address.family()))
                .putInt(4, device)
                .putShort(8, (short) nud)
                .array();
    }
}
