package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.host.RoutingRule;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;

/** Reads routing rules as rtnetlink describes them. */
final class RuleEntry {
    static final int NEW = 32;
    static final int DELETE = 33;

    private static final int GET = 34;
    private static final int HEADER = 12;
    private static final int FRA_DST = 1;
    private static final int FRA_SRC = 2;
    private static final int FRA_GOTO = 4;
    private static final int FRA_PRIORITY = 6;
    private static final int FRA_FLOW = 11;
    private static final int FRA_SUPPRESS_IFGROUP = 13;
    private static final int FRA_SUPPRESS_PREFIXLEN = 14;
    private static final int FRA_TABLE = 15;
    private static final int FRA_FWMASK = 16;
    private static final int FRA_PAD = 18;
    private static final int FRA_PROTOCOL = 21;
    private static final int FR_ACT_TO_TBL = 1;
    private static final int FR_ACT_GOTO = 2;
    private static final int FR_ACT_NOP = 3;
    private static final int FIB_RULE_INVERT = 2;
    private static final int FIB_RULE_UNRESOLVED = 4;

    /** Any other attribute narrows the rule. A mask without a mark matches unmarked packets, which most packets are. */
    private static final Set<Integer> GENERAL = Set.of(
            FRA_DST,
            FRA_GOTO,
            FRA_PRIORITY,
            FRA_FLOW,
            FRA_SUPPRESS_IFGROUP,
            FRA_SUPPRESS_PREFIXLEN,
            FRA_TABLE,
            FRA_FWMASK,
            FRA_PAD,
            FRA_PROTOCOL);

    private RuleEntry() {}

    static Message dump() {
        return Message.of(GET, 0, new byte[HEADER], Attributes.NONE);
    }

    /** Returns empty for netmoor's own rules, multicast routing rules, and rules that have no effect. */
    static Optional<RoutingRule> decode(Message message) {
        ByteBuffer header = message.header(HEADER);
        Attributes attributes = message.attributes(HEADER);
        if (header.get(7) == FR_ACT_NOP
                || (header.getInt(8) & FIB_RULE_UNRESOLVED) != 0
                || attributes.u8(FRA_PROTOCOL).orElse(0) == Marks.PROTOCOL) {
            return Optional.empty();
        }
        RoutingRule.Action action = switch (header.get(7)) {
            case FR_ACT_TO_TBL -> RoutingRule.Action.LOOKUP;
            case FR_ACT_GOTO -> RoutingRule.Action.GOTO;
            default -> RoutingRule.Action.DROP;
        };
        int target = attributes
                .u32(action == RoutingRule.Action.GOTO ? FRA_GOTO : FRA_TABLE)
                .orElse(0);
        return Families.of(header.get(0))
                .map(family -> new RoutingRule(
                        Integer.toUnsignedLong(attributes.u32(FRA_PRIORITY).orElse(0)),
                        block(attributes, FRA_SRC, family, header.get(2)),
                        block(attributes, FRA_DST, family, header.get(1)),
                        header.get(3) != 0 || !GENERAL.containsAll(attributes.types()),
                        (header.getInt(8) & FIB_RULE_INVERT) != 0,
                        action,
                        Integer.toUnsignedLong(target),
                        attributes.u32(FRA_SUPPRESS_PREFIXLEN).orElse(-1)));
    }

    private static Cidr block(Attributes attributes, int type, Family family, byte length) {
        return new Cidr(
                attributes.address(type, family).orElse(IpAddress.any(family)), Families.prefixLength(family, length));
    }
}
