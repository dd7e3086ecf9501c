package dev.netmoor.actuators.nftables;

import com.google.common.primitives.Longs;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import java.util.List;

/**
 * An nftables rule as the kernel stores it.
 *
 * @param comment the comment that nft attached, or empty; iptables may store its comment as an expression instead
 */
public record Rule(String chain, long handle, List<Expression> expressions, String comment) {
    static final int CHAIN = 2;
    private static final int NEW = 6;
    private static final int DELETE = 8;
    private static final int HANDLE = 3;
    private static final int EXPRESSIONS = 4;
    private static final int POSITION = 6;
    private static final int USERDATA = 7;
    private static final int LIST_ITEM = 1;
    private static final int EXPRESSION_NAME = 1;
    private static final int EXPRESSION_DATA = 2;

    /** One instruction, such as "cmp" or "lookup". A counter's data is omitted, because every packet changes it. */
    public record Expression(String name, Attributes data) {}

    static Rule decode(Attributes rule) {
        return new Rule(
                rule.string(CHAIN).orElse(""),
                rule.bytes(HANDLE, Long.BYTES).map(Longs::fromByteArray).orElse(0L),
                NftablesReader.items(rule.nested(EXPRESSIONS).encode()).stream()
                        .map(Attributes::decode)
                        .map(Rule::expression)
                        .toList(),
                rule.bytes(USERDATA).flatMap(UserData::commentIn).orElse(""));
    }

    /** Returns the attributes of a request that adds a rule with these expressions. */
    static Attributes.Builder encode(String chain, List<Expression> expressions) {
        Attributes.Builder list = Attributes.builder();
        expressions.forEach(expression -> list.nested(
                LIST_ITEM,
                Attributes.builder()
                        .string(EXPRESSION_NAME, expression.name())
                        .nested(EXPRESSION_DATA, expression.data())
                        .build()));
        return Attributes.builder().string(CHAIN, chain).nested(EXPRESSIONS, list.build());
    }

    /** Returns the request that inserts this rule before the given handle, or at the top of its chain for 0. */
    Message insertInto(TableName table, long position) {
        Attributes.Builder rule = encode(chain, expressions).bytes(USERDATA, UserData.ofComment(comment));
        if (position != 0) {
            rule.bytes(POSITION, Longs.toByteArray(position));
        }
        return NftablesReader.request(table, NEW, Message.CREATE, rule);
    }

    static Message delete(TableName table, String chain, long handle) {
        return NftablesReader.request(
                table, DELETE, 0, Attributes.builder().string(CHAIN, chain).bytes(HANDLE, Longs.toByteArray(handle)));
    }

    private static Expression expression(Attributes expression) {
        String name = expression.string(EXPRESSION_NAME).orElse("");
        return new Expression(name, name.equals("counter") ? Attributes.NONE : expression.nested(EXPRESSION_DATA));
    }
}
