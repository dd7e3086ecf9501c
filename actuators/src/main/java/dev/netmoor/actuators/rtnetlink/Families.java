package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.MalformedMessageException;
import dev.netmoor.model.net.Family;
import java.util.Optional;

/** The kernel's numbers for address families. */
final class Families {
    static final int AF_UNSPEC = 0;
    static final int AF_INET = 2;
    static final int AF_INET6 = 10;

    private Families() {}

    static byte number(Family family) {
        return (byte) (family == Family.IPV4 ? AF_INET : AF_INET6);
    }

    /** Returns empty for other families that use the same messages, such as bridge and MPLS. */
    static Optional<Family> of(int number) {
        return switch (number) {
            case AF_INET -> Optional.of(Family.IPV4);
            case AF_INET6 -> Optional.of(Family.IPV6);
            default -> Optional.empty();
        };
    }

    static int prefixLength(Family family, byte length) {
        if (Byte.toUnsignedInt(length) > family.bits()) {
            throw new MalformedMessageException("an " + family + " prefix has " + Byte.toUnsignedInt(length) + " bits");
        }
        return Byte.toUnsignedInt(length);
    }
}
