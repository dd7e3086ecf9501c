package dev.netmoor.actuators.rtnetlink;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Iterables;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.host.TableRoute;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.routes.Route;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A route as rtnetlink describes it. It keeps the raw attributes, so that a route of any form can be deleted. */
final class RouteEntry {
    static final int NEW = 24;
    static final int DELETE = 25;

    private static final int GET = 26;
    private static final int HEADER = 12;
    private static final int RTA_DST = 1;
    private static final int RTA_SRC = 2;
    private static final int RTA_OIF = 4;
    private static final int RTA_GATEWAY = 5;
    private static final int RTA_PRIORITY = 6;
    private static final int RTA_PREFSRC = 7;
    private static final int RTA_METRICS = 8;
    private static final int RTA_MULTIPATH = 9;
    private static final int RTA_CACHEINFO = 12;
    private static final int RTA_TABLE = 15;
    private static final int RTA_VIA = 18;
    private static final int RTA_PREF = 20;
    private static final int RTA_ENCAP = 22;
    private static final int RTA_NH_ID = 30;
    private static final byte RT_TABLE_MAIN = (byte) 254;
    private static final byte RT_TABLE_LOCAL = (byte) 255;
    private static final byte RTN_THROW = 9;
    private static final byte RT_SCOPE_LINK = (byte) 253;
    private static final byte RTPROT_KERNEL = 2;
    private static final int RTNH_F_ONLINK = 4;
    private static final int RTM_F_CLONED = 0x200;

    private static final ImmutableBiMap<Route.Type, Integer> TYPES = ImmutableBiMap.of(
            Route.Type.UNICAST, 1, Route.Type.BLACKHOLE, 6, Route.Type.UNREACHABLE, 7, Route.Type.PROHIBIT, 8);
    /** The only attributes that the kernel reports for a route that netmoor wrote. */
    private static final Set<Integer> PLAIN =
            Set.of(RTA_DST, RTA_OIF, RTA_GATEWAY, RTA_PRIORITY, RTA_CACHEINFO, RTA_TABLE, RTA_PREF);

    private static final List<Integer> KEY = List.of(RTA_DST, RTA_SRC, RTA_PRIORITY, RTA_PREFSRC, RTA_METRICS);
    private static final List<Integer> NEXT_HOP = List.of(RTA_OIF, RTA_GATEWAY, RTA_VIA, RTA_MULTIPATH);

    private final ByteBuffer header;
    private final Attributes attributes;
    private final Cidr destination;

    private RouteEntry(Family family, ByteBuffer header, Attributes attributes) {
        this.header = header;
        this.attributes = attributes;
        this.destination = new Cidr(
                attributes.address(RTA_DST, family).orElse(IpAddress.any(family)),
                Families.prefixLength(family, header.get(1)));
    }

    static Message dump() {
        return Message.of(GET, 0, new byte[HEADER], Attributes.NONE);
    }

    /** Returns empty for other tables, cached routes, and foreign routes that cannot affect netmoor's. */
    static Optional<RouteEntry> decode(Message message) {
        ByteBuffer header = message.header(HEADER);
        if (header.get(4) != RT_TABLE_MAIN || (header.getInt(8) & RTM_F_CLONED) != 0) {
            return Optional.empty();
        }
        return Families.of(header.get(0))
                .map(family -> new RouteEntry(family, header, message.attributes(HEADER)))
                .filter(entry -> entry.isOurs() || !(entry.isSelective() || entry.isLinkLocalPrefix()));
    }

    /** Decodes only foreign routes outside the main and local tables. */
    static Optional<RouteEntry> decodeOutsideMain(Message message) {
        ByteBuffer header = message.header(HEADER);
        if (header.get(4) == RT_TABLE_MAIN
                || header.get(4) == RT_TABLE_LOCAL
                || (header.getInt(8) & RTM_F_CLONED) != 0) {
            return Optional.empty();
        }
        return Families.of(header.get(0))
                .map(family -> new RouteEntry(family, header, message.attributes(HEADER)))
                .filter(entry -> !(entry.isOurs() || entry.isSelective() || entry.isLinkLocalPrefix()));
    }

    /**
     * Returns the request that writes a route.
     *
     * @param device the index of the route's device, or 0
     */
    static Message write(Route route, int device, int flags) {
        boolean onlink = route.type() == Route.Type.ONLINK;
        Integer type = TYPES.get(onlink ? Route.Type.UNICAST : route.type());
        checkArgument(type != null, "%s cannot be written", route);
        Cidr destination = route.destination();
        byte[] header = Syscalls.struct(HEADER)
                .put(0, Families.number(destination.family()))
                .put(1, (byte) destination.length())
                .put(4, RT_TABLE_MAIN)
                .put(5, (byte) Marks.PROTOCOL)
                .put(6, scope(destination.family(), route.type(), route.gateway() != null))
                .put(7, requireNonNull(type).byteValue())
                .putInt(8, onlink ? RTNH_F_ONLINK : 0)
                .array();
        Attributes.Builder attributes =
                Attributes.builder().address(RTA_DST, destination.network()).u32(RTA_PRIORITY, (int) route.metric());
        if (route.gateway() != null) {
            attributes.address(RTA_GATEWAY, route.gateway());
        }
        if (device != 0) {
            attributes.u32(RTA_OIF, device);
        }
        return Message.of(NEW, Message.CREATE | flags, header, attributes.build());
    }

    /** The request names netmoor's protocol and each next hop, so that no foreign route or hop is deleted with it. */
    Message delete() {
        byte[] request = Syscalls.struct(HEADER).put(header.slice(0, 8)).array();
        Attributes.Builder identity = Attributes.builder();
        for (int type : Iterables.concat(KEY, attributes.has(RTA_NH_ID) ? List.of(RTA_NH_ID) : NEXT_HOP)) {
            attributes.bytes(type).ifPresent(value -> identity.bytes(type, value));
        }
        return Message.of(DELETE, 0, request, identity.build());
    }

    Cidr destination() {
        return destination;
    }

    boolean isOurs() {
        return header.get(5) == Marks.PROTOCOL;
    }

    /** Returns whether the kernel created this route for one of netmoor's addresses. */
    boolean followsOurAddress() {
        return header.get(5) == RTPROT_KERNEL && metric() == Marks.ADDRESS_METRIC;
    }

    /** IPv6 merges routes with the same metric under the first route's protocol, so a next hop may be foreign. */
    boolean canBeReplacedInPlace() {
        return !isSelective() && !(destination.family() == Family.IPV6 && attributes.has(RTA_MULTIPATH));
    }

    /** Returns the device's index, or 0. The kernel reports lo for IPv6 reject routes, which is ignored. */
    int device() {
        return kernelType() == Route.Type.UNICAST ? attributes.u32(RTA_OIF).orElse(0) : 0;
    }

    Route toRoute(@Nullable String deviceName) {
        // For a foreign route, only the next hop matters. One of ours must be exactly as netmoor writes it.
        boolean modelled = isOurs()
                ? isPlain()
                : Stream.of(RTA_MULTIPATH, RTA_VIA, RTA_ENCAP).noneMatch(attributes::has);
        IpAddress gateway =
                attributes.address(RTA_GATEWAY, destination.family()).orElse(null);
        Route.Type type = isOurs() && (header.getInt(8) & RTNH_F_ONLINK) != 0 ? Route.Type.ONLINK : kernelType();
        return new Route(modelled ? type : Route.Type.OTHER, destination, gateway, deviceName, metric());
    }

    TableRoute toTableRoute(@Nullable String deviceName) {
        int table = attributes.u32(RTA_TABLE).orElse(Byte.toUnsignedInt(header.get(4)));
        return new TableRoute(Integer.toUnsignedLong(table), toRoute(deviceName), header.get(7) == RTN_THROW);
    }

    private Route.Type kernelType() {
        return TYPES.inverse().getOrDefault((int) header.get(7), Route.Type.OTHER);
    }

    private long metric() {
        return Integer.toUnsignedLong(attributes.u32(RTA_PRIORITY).orElse(0));
    }

    private boolean isPlain() {
        boolean expires = attributes
                .bytes(RTA_CACHEINFO)
                .filter(info -> info.length >= 12 && ByteBuffer.wrap(info).getInt(8) != 0)
                .isPresent();
        return PLAIN.containsAll(attributes.types())
                && !isSelective()
                && !expires
                && attributes.u8(RTA_PREF).orElse(0) == 0
                && header.get(6) == scope(destination.family(), kernelType(), attributes.has(RTA_GATEWAY));
    }

    /** Returns whether the route matches on source or type of service, which gives it a key unlike any of ours. */
    private boolean isSelective() {
        return header.get(2) != 0 || header.get(3) != 0;
    }

    private boolean isLinkLocalPrefix() {
        return destination.family() == Family.IPV6 && destination.network().isLinkLocal();
    }

    private static byte scope(Family family, Route.Type type, boolean hasGateway) {
        return family == Family.IPV4 && type == Route.Type.UNICAST && !hasGateway ? RT_SCOPE_LINK : 0;
    }
}
