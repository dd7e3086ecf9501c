package dev.netmoor.actuators.nftables;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import java.util.List;

/** A hash set holds a block as its first and last address, so a lookup needs one rule for each prefix length. */
final class BlockKeys {
    /** The lengths for which allow rules are hashed, the most usual first. Others go into the sets of intervals. */
    private static final List<Integer> USUAL_IPV4 =
            List.of(24, 16, 8, 12, 20, 22, 23, 21, 19, 18, 17, 25, 26, 27, 28, 29, 30);

    private static final List<Integer> USUAL_IPV6 = List.of(64, 48, 56, 32, 40, 44);

    private BlockKeys() {}

    static List<Integer> usualLengths(Family family) {
        return family == Family.IPV4 ? USUAL_IPV4 : USUAL_IPV6;
    }

    /** Returns, in nft syntax, the key of the block of this length that holds a packet's saddr or daddr. */
    static String of(Family family, Object field, int length) {
        String address = (family == Family.IPV4 ? "ip " : "ip6 ") + field;
        Cidr everything = Cidr.everything(family);
        return length == family.bits()
                ? address + " . " + address
                : "(" + address + " & " + new Cidr(everything.last(), length).network() + ") . (" + address + " | "
                        + new Cidr(everything.network(), length).last() + ")";
    }
}
