package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.Set;

/** A kernel notification that an nftables object was added, changed or deleted. */
public final class Notification {
    /** Each set holds the NEW, DEL and DESTROY message types of one kind of object. */
    private static final Set<Integer> TABLE_TYPES = Set.of(0, 2, 26);

    private static final Set<Integer> CHAIN_TYPES = Set.of(3, 5, 27);
    private static final Set<Integer> RULE_TYPES = Set.of(6, 8, 28);

    private static final Set<Integer> ELEMENT_TYPES = Set.of(12, 14, 30);

    private final int type;
    private final ByteBuffer header;
    private final Attributes attributes;

    Notification(Message message) {
        type = message.type() & 0xff;
        header = message.header(NftablesReader.HEADER).order(ByteOrder.BIG_ENDIAN);
        attributes = message.attributes(NftablesReader.HEADER);
    }

    /** Returns whether the notification is about this table or any object in it. */
    public boolean isWithin(TableName table) {
        return header.get(0) == table.familyNumber() && names(NftablesReader.TABLE, table.name());
    }

    public boolean isAboutTable() {
        return TABLE_TYPES.contains(type);
    }

    public boolean isAboutChain(String chain) {
        return CHAIN_TYPES.contains(type) && names(NftablesReader.CHAIN_NAME, chain);
    }

    /** Returns the rule that the notification is about, if that rule is in this chain. */
    public Optional<Rule> ruleIn(String chain) {
        return RULE_TYPES.contains(type) && names(Rule.CHAIN, chain)
                ? Optional.of(Rule.decode(attributes))
                : Optional.empty();
    }

    /** Returns the name of the set, if the notification is about its elements. */
    Optional<String> setOfElements() {
        return ELEMENT_TYPES.contains(type) ? attributes.string(NftablesReader.SET_NAME) : Optional.empty();
    }

    /** The header holds only the low 16 bits of the generation. */
    static boolean isFromGeneration(Message message, int generation) {
        return message.header(NftablesReader.HEADER).order(ByteOrder.BIG_ENDIAN).getShort(2) == (short) generation;
    }

    private boolean names(int attribute, String name) {
        return attributes.string(attribute).equals(Optional.of(name));
    }
}
