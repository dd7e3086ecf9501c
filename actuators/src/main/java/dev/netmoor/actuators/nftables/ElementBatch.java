package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Table;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Encodes changes to set elements as netlink messages. libnftables reads all tables, chains and sets of the namespace before
 * each transaction, which takes many times as long as the kernel needs for a few elements.
 */
final class ElementBatch {
    static final int NEW_ELEMENTS = 12;
    static final int DELETE_ELEMENTS = 14;

    private static final int SET_FLAGS = 3;
    private static final int SET_KEY_TYPE = 4;
    private static final int SET_DATA_TYPE = 6;
    private static final int INTERVAL = 0x4;
    private static final int KEY = 1;
    private static final int DATA = 2;
    private static final int KEY_END = 10;
    private static final int VALUE = 1;

    /** The list of elements is one attribute, whose length has 16 bits. */
    private static final int ELEMENTS_IN_A_MESSAGE = 256;

    private record SetElements(TableName table, String name, SetType type, List<Attributes> elements) {}

    private record SetType(int key, int data, boolean hasIntervals) {
        static SetType of(Attributes set) {
            return new SetType(
                    set.be32(SET_KEY_TYPE).orElse(0),
                    set.be32(SET_DATA_TYPE).orElse(0),
                    (set.be32(SET_FLAGS).orElse(0) & INTERVAL) != 0);
        }
    }

    private ElementBatch() {}

    /** Returns nothing if a change needs libnftables: it concerns rules, a list or a comment, or it does not fit its set. */
    static Optional<List<Message>> of(List<Change> changes, NftablesReader reader) {
        if (!changes.stream().allMatch(change -> Transactions.isElement(change.resource()))) {
            return Optional.empty();
        }
        try {
            // Deletions come first, because additions may reuse their keys.
            return Optional.of(Stream.concat(
                            messages(
                                    DELETE_ELEMENTS,
                                    changes.stream().flatMap(change -> Stream.ofNullable(change.before())),
                                    reader)
                                    .stream(),
                            messages(
                                    NEW_ELEMENTS,
                                    changes.stream().flatMap(change -> Stream.ofNullable(change.after())),
                                    reader)
                                    .stream())
                    .toList());
        } catch (IllegalArgumentException | ClassCastException unfit) {
            return Optional.empty();
        }
    }

    private static List<Message> messages(int type, Stream<Resource> resources, NftablesReader reader) {
        Table<Ruleset.Table, String, SetElements> bySet = HashBasedTable.create();
        resources.forEach(resource -> {
            Element element = Codecs.of(resource).encode(resource);
            Ruleset.Table table = Ruleset.Table.holding(resource);
            SetElements set = bySet.get(table, element.set());
            if (set == null) {
                set = lookUp(TableName.of(table), element.set(), reader);
                bySet.put(table, element.set(), set);
            }
            set.elements().add(encode(element, set.type(), type == NEW_ELEMENTS));
        });
        List<Message> messages = new ArrayList<>();
        for (SetElements set : bySet.values()) {
            Lists.partition(set.elements(), ELEMENTS_IN_A_MESSAGE)
                    .forEach(some -> messages.add(message(type, set.table(), set.name(), some)));
        }
        return messages;
    }

    private static SetElements lookUp(TableName table, String name, NftablesReader reader) {
        Attributes set =
                reader.set(table, name).orElseThrow(() -> new IllegalArgumentException("the set does not exist"));
        return new SetElements(table, name, SetType.of(set), new ArrayList<>());
    }

    static Message message(int type, TableName table, String set, List<Attributes> elements) {
        Attributes.Builder list = Attributes.builder();
        elements.forEach(element -> list.nested(NftablesReader.LIST_ITEM, element));
        return NftablesReader.request(
                table,
                type,
                type == NEW_ELEMENTS ? Message.CREATE : 0,
                Attributes.builder()
                        .string(NftablesReader.ELEMENTS_SET, set)
                        .nested(NftablesReader.ELEMENTS_LIST, list.build()));
    }

    private static Attributes encode(Element element, SetType set, boolean withData) {
        checkArgument(
                element.comment().isEmpty() && Iterables.all(element.key(), FieldType::isWritable),
                "the element has text that libnftables must judge");
        Attributes.Builder encoded = Attributes.builder();
        if (!set.hasIntervals()) {
            encoded.nested(KEY, single(set.key(), element.key()));
        } else {
            encoded.nested(KEY, value(FieldType.startOf(set.key(), element.key())))
                    .nested(KEY_END, value(FieldType.endOf(set.key(), element.key())));
        }
        if (withData && !element.value().isEmpty()) {
            encoded.nested(DATA, single(set.data(), element.value()));
        }
        return encoded.build();
    }

    private static Attributes single(int type, List<Object> fields) {
        for (Object field : fields) {
            checkArgument(!FieldType.isInterval(field), "a field is an interval");
        }
        return value(FieldType.startOf(type, fields));
    }

    private static Attributes value(byte[] bytes) {
        return Attributes.builder().bytes(VALUE, bytes).build();
    }
}
