package dev.netmoor.model.net;

import java.util.List;
import java.util.stream.Stream;

/** The blocks behind the built-in lists {@code @private} and {@code @internet}. The host's own addresses are private too. */
public final class AddressClasses {
    /** The private, shared, link-local and unique local blocks. */
    public static final List<Cidr> PRIVATE = parse(
            "10.0.0.0/8",
            "100.64.0.0/10",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "fc00::/7",
            "fe80::/10");

    /** The blocks that name no other machine: unspecified, loopback, multicast and broadcast. */
    private static final List<Cidr> NOT_REMOTE_UNICAST =
            parse("0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/4", "255.255.255.255", "::/127", "ff00::/8");

    /** All other unicast. */
    public static final BlockSet INTERNET = BlockSet.of(Stream.of(Family.values())
            .flatMap(family -> AddressRange.of(Cidr.everything(family))
                    .minus(Stream.concat(PRIVATE.stream(), NOT_REMOTE_UNICAST.stream())
                            .map(AddressRange::of)
                            .toList())
                    .stream())
            .flatMap(range -> range.blocks().stream())
            .toList());

    private AddressClasses() {}

    public static boolean isPrivate(IpAddress address) {
        return PRIVATE.stream().anyMatch(block -> block.contains(address));
    }

    public static boolean isInternet(IpAddress address) {
        return !isPrivate(address) && NOT_REMOTE_UNICAST.stream().noneMatch(block -> block.contains(address));
    }

    private static List<Cidr> parse(String... blocks) {
        return Stream.of(blocks).map(Cidr::parse).toList();
    }
}
