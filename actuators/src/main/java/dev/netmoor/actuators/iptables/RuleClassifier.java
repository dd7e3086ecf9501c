package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.nftables.Rule;
import dev.netmoor.actuators.nftables.Rule.Expression;
import dev.netmoor.model.resource.Marks;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;

/**
 * Builds netmoor's accept rule as nftables expressions, and classifies the rules found in a chain.
 *
 * <p>The rule tests the mark with an xtables match. iptables up to 1.8.7 omits a native test when it saves, and so
 * would save a rule that accepts everything. Later versions restore the rule with a native test, and with the comment
 * as a match.
 */
final class RuleClassifier {
    private static final int MATCH_NAME = 1;
    private static final int MATCH_REVISION = 2;
    private static final int MATCH_INFO = 3;
    private static final int MARK_INFO_SIZE = 16;
    private static final int IMMEDIATE_REGISTER = 1;
    private static final int VERDICT_REGISTER = 0;
    private static final int META_REGISTER = 1;
    private static final int META_KEY = 2;
    private static final int META_KEY_MARK = 3;
    private static final int BITWISE_MASK = 4;
    private static final int BITWISE_XOR = 5;
    private static final int CMP_OPERATOR = 2;
    private static final int CMP_EQUAL = 0;
    private static final int CMP_NOT_EQUAL = 1;
    private static final int CMP_DATA = 3;
    private static final int IMMEDIATE_DATA = 2;
    private static final int DATA_VALUE = 1;
    private static final int DATA_VERDICT = 2;
    private static final int VERDICT_CODE = 1;
    private static final int VERDICT_CHAIN = 2;
    private static final int DROP = 0;
    private static final int ACCEPT = 1;
    private static final int GOTO = -4;
    private static final int RETURN = -5;

    private RuleClassifier() {}

    static Rule acceptRuleIn(String chain) {
        byte[] markAndMask = Syscalls.struct(MARK_INFO_SIZE)
                .putInt(Marks.FIREWALL_BIT)
                .putInt(Marks.FIREWALL_BIT)
                .array();
        Attributes match = Attributes.builder()
                .string(MATCH_NAME, "mark")
                .be32(MATCH_REVISION, 1)
                .bytes(MATCH_INFO, markAndMask)
                .build();
        Attributes verdict = Attributes.builder()
                .nested(
                        DATA_VERDICT,
                        Attributes.builder().be32(VERDICT_CODE, ACCEPT).build())
                .build();
        Attributes accept = Attributes.builder()
                .be32(IMMEDIATE_REGISTER, VERDICT_REGISTER)
                .nested(IMMEDIATE_DATA, verdict)
                .build();
        return new Rule(
                chain,
                0,
                List.of(
                        new Expression("match", match),
                        new Expression("counter", Attributes.NONE),
                        new Expression("immediate", accept)),
                Marks.NAME);
    }

    static ChainRule.Role of(Rule rule) {
        List<Expression> effective = rule.expressions().stream()
                .filter(expression -> !expression.name().equals("counter") && !isXt(expression, "match", "comment"))
                .toList();
        if (hasOurComment(rule)) {
            int last = effective.size() - 1;
            boolean right =
                    last > 0 && isVerdict(effective.get(last), ACCEPT) && testsOurBit(effective.subList(0, last));
            // A native test with an nft-style comment was not written by iptables, so iptables may not read it back.
            boolean readable = right
                    && (isXt(effective.get(0), "match", "mark")
                            || rule.comment().isEmpty());
            return readable ? ChainRule.Role.ACCEPT_RULE : ChainRule.Role.EDITED_ACCEPT_RULE;
        }
        boolean terminal = effective.size() == 1
                && (isVerdict(effective.get(0), DROP, ACCEPT, GOTO, RETURN)
                        || isXt(effective.get(0), "target", "REJECT")
                        || effective.get(0).name().equals("reject"));
        if (terminal) {
            return ChainRule.Role.TERMINAL;
        }
        boolean filtersDevice = effective.stream().anyMatch(RuleClassifier::excludesDevice)
                && isVerdict(effective.get(effective.size() - 1), DROP);
        return filtersDevice ? ChainRule.Role.DEVICE_FILTER : ChainRule.Role.OTHER;
    }

    /** The loopback device does not count, because Docker excludes it only to keep a port on 127.0.0.1 private. */
    private static boolean excludesDevice(Expression expression) {
        return expression.name().equals("cmp")
                && hasValue(expression.data().be32(CMP_OPERATOR), CMP_NOT_EQUAL)
                && !hasValue(expression.data().nested(CMP_DATA).string(DATA_VALUE), "lo");
    }

    static String jumpOf(Rule rule) {
        return rule.expressions().stream()
                .filter(expression -> expression.name().equals("immediate"))
                .flatMap(expression ->
                        expression.data().nested(IMMEDIATE_DATA).nested(DATA_VERDICT).string(VERDICT_CHAIN).stream())
                .findFirst()
                .orElse("");
    }

    /** Returns whether the rule accepts every packet. */
    static boolean acceptsAll(Rule rule) {
        return testBeforeAccept(rule).filter(List::isEmpty).isPresent();
    }

    /** Returns whether the rule tests only the mark, with or without a mask, and accepts netmoor's bit alone. */
    static boolean acceptsOurMark(Rule rule) {
        List<Expression> test = testBeforeAccept(rule).orElse(List.of());
        List<String> names = test.stream().map(Expression::name).toList();
        boolean masked = names.equals(List.of("meta", "bitwise", "cmp"));
        if (!(masked || names.equals(List.of("meta", "cmp")))
                || !hasValue(test.get(0).data().be32(META_KEY), META_KEY_MARK)) {
            return false;
        }
        int mask =
                masked ? test.get(1).data().nested(BITWISE_MASK).u32(DATA_VALUE).orElse(0) : -1;
        Attributes cmp = test.get(test.size() - 1).data();
        return hasValue(cmp.be32(CMP_OPERATOR), CMP_EQUAL) && isNumber(cmp.nested(CMP_DATA), Marks.FIREWALL_BIT & mask);
    }

    private static Optional<List<Expression>> testBeforeAccept(Rule rule) {
        List<Expression> effective = rule.expressions().stream()
                .filter(expression -> !expression.name().equals("counter"))
                .toList();
        int last = effective.size() - 1;
        return last >= 0 && isVerdict(effective.get(last), ACCEPT)
                ? Optional.of(effective.subList(0, last))
                : Optional.empty();
    }

    private static boolean hasOurComment(Rule rule) {
        return rule.comment().equals(Marks.NAME)
                || rule.expressions().stream()
                        .anyMatch(expression -> isXt(expression, "match", "comment")
                                && hasValue(expression.data().string(MATCH_INFO), Marks.NAME));
    }

    private static boolean testsOurBit(List<Expression> test) {
        if (test.size() == 1 && isXt(test.get(0), "match", "mark")) {
            // The layout is struct xt_mark_mtinfo1: the mark, the mask, and a byte that inverts the test.
            ByteBuffer info = ByteBuffer.wrap(
                            test.get(0).data().bytes(MATCH_INFO).orElse(new byte[0]))
                    .order(ByteOrder.nativeOrder());
            return info.remaining() > 2 * Integer.BYTES
                    && info.getInt() == Marks.FIREWALL_BIT
                    && info.getInt() == Marks.FIREWALL_BIT
                    && info.get() == 0;
        }
        if (!test.stream().map(Expression::name).toList().equals(List.of("meta", "bitwise", "cmp"))) {
            return false;
        }
        Attributes meta = test.get(0).data();
        Attributes bitwise = test.get(1).data();
        Attributes cmp = test.get(2).data();
        return meta.has(META_REGISTER)
                && hasValue(meta.be32(META_KEY), META_KEY_MARK)
                && isNumber(bitwise.nested(BITWISE_MASK), Marks.FIREWALL_BIT)
                && isNumber(bitwise.nested(BITWISE_XOR), 0)
                && hasValue(cmp.be32(CMP_OPERATOR), CMP_EQUAL)
                && isNumber(cmp.nested(CMP_DATA), Marks.FIREWALL_BIT);
    }

    private static boolean isNumber(Attributes data, int number) {
        return data.bytes(DATA_VALUE)
                        .filter(bytes -> bytes.length == Integer.BYTES)
                        .isPresent()
                && hasValue(data.u32(DATA_VALUE), number);
    }

    private static boolean isVerdict(Expression expression, Integer... codes) {
        return expression.name().equals("immediate")
                && expression
                        .data()
                        .nested(IMMEDIATE_DATA)
                        .nested(DATA_VERDICT)
                        .be32(VERDICT_CODE)
                        .filter(List.of(codes)::contains)
                        .isPresent();
    }

    private static boolean isXt(Expression expression, String kind, String name) {
        return expression.name().equals(kind) && hasValue(expression.data().string(MATCH_NAME), name);
    }

    private static <T> boolean hasValue(Optional<T> found, T expected) {
        return found.equals(Optional.of(expected));
    }
}
