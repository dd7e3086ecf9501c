package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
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

    private record SetName(TableName table, String name) {}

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
        Map<SetName, SetType> sets = new HashMap<>();
        Function<SetName, SetType> describe = name -> sets.computeIfAbsent(
                name,
                first -> reader.set(name.table(), name.name())
                        .map(SetType::of)
                        .orElseThrow(() -> new IllegalArgumentException("the set does not exist")));
        try {
            // Deletions come first, because additions may reuse their keys.
            return Optional.of(Stream.concat(
                            messages(
                                    DELETE_ELEMENTS,
                                    changes.stream().flatMap(change -> Stream.ofNullable(change.before())),
                                    describe)
                                    .stream(),
                            messages(
                                    NEW_ELEMENTS,
                                    changes.stream().flatMap(change -> Stream.ofNullable(change.after())),
                                    describe)
                                    .stream())
                    .toList());
        } catch (IllegalArgumentException | ClassCastException unfit) {
            return Optional.empty();
        }
    }

    private static List<Message> messages(int type, Stream<Resource> resources, Function<SetName, SetType> describe) {
        Map<SetName, List<Attributes>> bySet = new LinkedHashMap<>();
        resources.forEach(resource -> {
            Element element = Codecs.of(resource).encode(resource);
            SetName set = new SetName(TableName.of(Ruleset.Table.holding(resource)), element.set());
            bySet.computeIfAbsent(set, first -> new ArrayList<>())
                    .add(encode(element, describe.apply(set), type == NEW_ELEMENTS));
        });
        List<Message> messages = new ArrayList<>();
        bySet.forEach((set, elements) -> Lists.partition(elements, ELEMENTS_IN_A_MESSAGE)
                .forEach(some -> messages.add(message(type, set.table(), set.name(), some))));
        return messages;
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
