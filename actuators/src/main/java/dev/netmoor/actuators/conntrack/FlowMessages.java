package dev.netmoor.actuators.conntrack;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.MalformedMessageException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Marks;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** Encodes and decodes ctnetlink messages. */
final class FlowMessages {
    private static final int UPDATE = 1 << 8;
    private static final int GET = 1 << 8 | 1;
    private static final int DELETE = 1 << 8 | 2;
    private static final int HEADER = 4;
    private static final int AF_INET = 2;

    private static final int ORIGINAL = 1;
    private static final int REPLY = 2;
    private static final int STATUS = 3;
    private static final int MARK = 8;
    private static final int ID = 12;
    private static final int ZONE = 18;
    private static final int LABELS = 22;
    private static final int LABELS_MASK = 23;
    private static final int LABEL_BYTES = 16;

    private static final int TUPLE_ADDRESSES = 1;
    private static final int TUPLE_TRANSPORT = 2;
    private static final int IPV4_SOURCE = 1;
    private static final int IPV6_SOURCE = 3;
    private static final int PROTOCOL = 1;
    private static final int SOURCE_PORT = 2;

    /** These are offsets: the attribute type of a destination is that of its source plus one. */
    private static final int SOURCE = 0;

    private static final int DESTINATION = 1;

    private static final int STATUS_SEEN_REPLY = 1 << 1;
    private static final int STATUS_NAT = 1 << 4 | 1 << 5;

    private FlowMessages() {}

    static Message dump() {
        return Message.of(GET, 0, new byte[HEADER], Attributes.NONE);
    }

    /** Decodes an entry, or returns empty if its protocol has no ports. */
    static Optional<Flow> flow(Message entry) {
        Family family = familyOf(entry);
        Attributes attributes = entry.attributes(HEADER);
        Attributes original = attributes.nested(ORIGINAL);
        int status = attributes.be32(STATUS).orElse(0);
        boolean marked = (attributes.be32(MARK).orElse(0) & Marks.FIREWALL_BIT) != 0;
        return original.nested(TUPLE_TRANSPORT)
                .u8(PROTOCOL)
                .flatMap(Protocol::withNumber)
                .map(protocol -> new Flow(
                        protocol,
                        end(original, family, SOURCE),
                        end(original, family, DESTINATION),
                        end(attributes.nested(REPLY), family, SOURCE),
                        end(attributes.nested(REPLY), family, DESTINATION).address(),
                        marked && (status & STATUS_NAT) != 0,
                        (status & STATUS_SEEN_REPLY) != 0));
    }

    /** Returns the request to delete an entry. The ID keeps it from deleting a newer entry with the same tuple. */
    static Message deletion(Message entry) {
        Attributes attributes = entry.attributes(HEADER);
        Attributes.Builder which = Attributes.builder().nested(ORIGINAL, attributes.nested(ORIGINAL));
        attributes.be16(ZONE).ifPresent(zone -> which.be16(ZONE, zone));
        attributes.be32(ID).ifPresent(id -> which.be32(ID, id));
        return Message.of(DELETE, 0, new byte[] {entry.header(HEADER).get(0), 0, 0, 0}, which.build());
    }

    /** Both supported architectures are little-endian, as {@link BitSet} is. */
    static boolean hasLabel(Message entry, int label) {
        return entry.attributes(HEADER)
                .bytes(LABELS)
                .filter(labels -> BitSet.valueOf(labels).get(label))
                .isPresent();
    }

    static JudgedFlow judged(Message entry) {
        Attributes attributes = entry.attributes(HEADER);
        Attributes original = attributes.nested(ORIGINAL);
        Flow.End server = end(attributes.nested(REPLY), familyOf(entry), SOURCE);
        int protocol = original.nested(TUPLE_TRANSPORT).u8(PROTOCOL).orElse(0);
        return new JudgedFlow(
                end(original, familyOf(entry), SOURCE).address(),
                server.address(),
                Traffic.of(protocol, protocol, PortRange.of(server.port())));
    }

    /** Returns the request to clear these labels of an entry, and to keep its others. */
    static Message labelRemoval(Message entry, List<Integer> labels) {
        BitSet mask = new BitSet();
        labels.forEach(mask::set);
        Attributes attributes = entry.attributes(HEADER);
        Attributes.Builder update = Attributes.builder()
                .nested(ORIGINAL, attributes.nested(ORIGINAL))
                .bytes(LABELS, new byte[LABEL_BYTES])
                .bytes(LABELS_MASK, Arrays.copyOf(mask.toByteArray(), LABEL_BYTES));
        attributes.be16(ZONE).ifPresent(zone -> update.be16(ZONE, zone));
        return Message.of(UPDATE, 0, new byte[] {entry.header(HEADER).get(0), 0, 0, 0}, update.build());
    }

    private static Family familyOf(Message entry) {
        return entry.header(HEADER).get(0) == AF_INET ? Family.IPV4 : Family.IPV6;
    }

    private static Flow.End end(Attributes tuple, Family family, int side) {
        return new Flow.End(
                tuple.nested(TUPLE_ADDRESSES)
                        .address((family == Family.IPV4 ? IPV4_SOURCE : IPV6_SOURCE) + side, family)
                        .orElseThrow(() -> new MalformedMessageException("a conntrack entry has no address")),
                tuple.nested(TUPLE_TRANSPORT).be16(SOURCE_PORT + side).orElse(0));
    }
}
