package dev.netmoor.actuators.rtnetlink;

import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.MalformedMessageException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.VethId;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A device as rtnetlink describes it.
 *
 * @param master the index of its bridge, or 0
 * @param alias its alias if that is netmoor's, and otherwise empty
 * @param parent the index of its parent device, or 0
 * @param mode see {@link Device.ParentLink}; empty unless the device has a parent
 */
record LinkEntry(
        int index,
        String name,
        String type,
        @Nullable Mac mac,
        int mtu,
        boolean up,
        int master,
        String alias,
        int parent,
        String mode,
        Device.@Nullable Tunnel tunnel) {
    static final int NEW = 16;
    static final int DELETE = 17;
    static final int HEADER = 16;
    static final int IFLA_LINKINFO = 18;

    /**
     * The kernel accepts no alias when it creates a device. The device has this name until it gets its alias, so that
     * netmoor still recognises it after a crash.
     */
    static final String TEMPORARY_NAME = Marks.NAME + "~new";

    private static final int GET = 18;
    private static final int IFLA_ADDRESS = 1;
    private static final int IFLA_IFNAME = 3;
    private static final int IFLA_MTU = 4;
    private static final int IFLA_LINK = 5;
    private static final int IFLA_MASTER = 10;
    private static final int IFLA_IFALIAS = 20;
    private static final int IFLA_NET_NS_FD = 28;
    private static final int IFLA_EXT_MASK = 29;
    private static final int IFLA_TARGET_NETNSID = 46;
    private static final int IFLA_INFO_KIND = 1;
    private static final int IFLA_INFO_DATA = 2;
    private static final int VETH_INFO_PEER = 1;
    private static final int RTEXT_FILTER_SKIP_STATS = 8;
    private static final int IFF_UP = 1;
    private static final String VETH_ALIAS_PREFIX = Marks.NAME + " ";

    /** Returns empty for a bridge's message about one of its ports. */
    static Optional<LinkEntry> decode(Message message) {
        ByteBuffer header = message.header(HEADER);
        if (header.get(0) != Families.AF_UNSPEC) {
            return Optional.empty();
        }
        Attributes attributes = message.attributes(HEADER);
        String name =
                attributes.string(IFLA_IFNAME).orElseThrow(() -> new MalformedMessageException("a device has no name"));
        Attributes info = attributes.nested(IFLA_LINKINFO);
        String type = info.string(IFLA_INFO_KIND).orElse("");
        boolean stacked = ParentLinkCodec.TYPES.contains(type);
        return Optional.of(new LinkEntry(
                header.getInt(4),
                name,
                type,
                attributes
                        .bytes(IFLA_ADDRESS)
                        .filter(bytes -> bytes.length == 6)
                        .map(Mac::of)
                        .orElse(null),
                attributes.u32(IFLA_MTU).orElse(0),
                (header.getInt(8) & IFF_UP) != 0,
                attributes.u32(IFLA_MASTER).orElse(0),
                attributes
                        .string(IFLA_IFALIAS)
                        .filter(alias -> alias.equals(Marks.NAME) || alias.startsWith(VETH_ALIAS_PREFIX))
                        .orElse(""),
                stacked ? attributes.u32(IFLA_LINK).orElse(0) : 0,
                stacked ? ParentLinkCodec.read(type, info.nested(IFLA_INFO_DATA)) : "",
                TunnelCodec.read(type, info, IFLA_INFO_DATA)));
    }

    /** Returns the request for one device or, with index 0 in a dump, for all devices. */
    static Message query(int index) {
        return Message.of(GET, 0, header(index, 0, 0), withoutStatistics().build());
    }

    static Message query(String name) {
        return Message.of(
                GET,
                0,
                header(0, 0, 0),
                withoutStatistics().string(IFLA_IFNAME, name).build());
    }

    static Message queryAllIn(int namespace) {
        return Message.of(
                GET,
                0,
                header(0, 0, 0),
                withoutStatistics().u32(IFLA_TARGET_NETNSID, namespace).build());
    }

    /** Returns the index of the veth peer or the parent, which may be in another namespace. */
    static Optional<Integer> peerIn(Message message) {
        return message.attributes(HEADER).u32(IFLA_LINK).filter(index -> index > 0);
    }

    static Message queryAll(String type) {
        return Message.of(
                GET,
                0,
                header(0, 0, 0),
                withoutStatistics()
                        .nested(
                                IFLA_LINKINFO,
                                Attributes.builder()
                                        .string(IFLA_INFO_KIND, type)
                                        .build())
                        .build());
    }

    /**
     * Returns the request that creates a device under the temporary name.
     *
     * @param parent the index of the parent device, or 0
     */
    static Message createWithTemporaryName(Device device, int parent) {
        Attributes.Builder info = Attributes.builder().string(IFLA_INFO_KIND, device.type());
        Attributes.Builder attributes = Attributes.builder().string(IFLA_IFNAME, TEMPORARY_NAME);
        if (device.parentLink() != null) {
            attributes.u32(IFLA_LINK, parent);
            info.nested(
                    IFLA_INFO_DATA,
                    ParentLinkCodec.write(device.type(), device.parentLink().mode()));
        }
        if (device.tunnel() != null) {
            info.nested(IFLA_INFO_DATA, TunnelCodec.write(device.type(), device.tunnel()));
        }
        VethId.owning(device.name())
                .filter(vethId -> device.type().equals("veth"))
                .ifPresent(vethId -> info.nested(
                        IFLA_INFO_DATA,
                        Attributes.builder()
                                .bytes(
                                        VETH_INFO_PEER,
                                        Bytes.concat(
                                                header(0, 0, 0),
                                                Attributes.builder()
                                                        .string(IFLA_IFNAME, vethId.parked())
                                                        .u32(IFLA_MTU, device.mtu())
                                                        .build()
                                                        .encode()))
                                .build()));
        return Message.of(
                NEW,
                Message.CREATE | Message.EXCLUSIVE,
                header(0, 0, 0),
                attributes.nested(IFLA_LINKINFO, info.build()).build());
    }

    static Message change(int index, Attributes attributes) {
        return Message.of(NEW, 0, header(index, 0, 0), attributes);
    }

    static String aliasOf(VethId vethId) {
        return VETH_ALIAS_PREFIX + vethId.id();
    }

    boolean ours() {
        return !alias.isEmpty() || name.equals(TEMPORARY_NAME);
    }

    /** Returns the veth ID in the alias, if the device is a container's end. */
    Optional<VethId> vethId() {
        return alias.startsWith(VETH_ALIAS_PREFIX)
                ? Optional.of(new VethId(alias.substring(VETH_ALIAS_PREFIX.length())))
                : Optional.empty();
    }

    /** Returns a copy with other values. A null MAC keeps the current one. */
    LinkEntry with(String newName, @Nullable Mac newMac, int newMtu, boolean newUp, int newMaster, String newAlias) {
        return new LinkEntry(
                index,
                newName,
                type,
                newMac == null ? mac : newMac,
                newMtu,
                newUp,
                newMaster,
                newAlias,
                parent,
                mode,
                tunnel);
    }

    /**
     * Returns the request that turns the present device into this one. It sets only what differs, because setting even
     * an unchanged MAC flushes the neighbors.
     */
    Message updateFrom(LinkEntry present) {
        Attributes.Builder attributes = Attributes.builder().string(IFLA_IFALIAS, alias);
        if (!name.equals(present.name)) {
            attributes.string(IFLA_IFNAME, name);
        }
        if (mac != null && !mac.equals(present.mac)) {
            attributes.bytes(IFLA_ADDRESS, mac.bytes());
        }
        if (mtu != present.mtu) {
            attributes.u32(IFLA_MTU, mtu);
        }
        if (master != present.master) {
            attributes.u32(IFLA_MASTER, master);
        }
        return Message.of(NEW, 0, header(index, up ? IFF_UP : 0, IFF_UP), attributes.build());
    }

    Message moveTo(Descriptor namespace) {
        return change(
                index,
                Attributes.builder().u32(IFLA_NET_NS_FD, namespace.number()).build());
    }

    Message delete() {
        return Message.of(DELETE, 0, header(index, 0, 0), Attributes.NONE);
    }

    boolean isForeignVeth() {
        return !ours() && type.equals("veth");
    }

    private static Attributes.Builder withoutStatistics() {
        return Attributes.builder().u32(IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
    }

    private static byte[] header(int index, int flags, int changed) {
        return Syscalls.struct(HEADER)
                .putInt(4, index)
                .putInt(8, flags)
                .putInt(12, changed)
                .array();
    }
}
