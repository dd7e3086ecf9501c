package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Sets;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.tables.Ruleset;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads one of netmoor's tables from the kernel. Only one thread at a time may use it. */
final class TableReader {

    /**
     * The compared attributes of a table: its flags, such as dormant, and its use count, which reveals a foreign
     * object.
     */
    private static final List<Integer> TABLE_SHAPE = List.of(2, 3);

    /** The compared attributes of a chain: name, hook with priority, policy, type and flags. */
    private static final List<Integer> CHAIN_SHAPE = List.of(3, 4, 5, 7, 10);

    /**
     * The compared attributes of a set: name, flags, type and length of key and data, size, timeout and expressions.
     */
    private static final List<Integer> SET_SHAPE = List.of(2, 3, 4, 5, 6, 7, 9, 11, 17, 18);

    private static final int SET_KEY_TYPE = 4;
    private static final int SET_DATA_TYPE = 6;
    private static final int SET_EXPRESSION = 17;
    private static final int KEY = 1;
    private static final int DATA = 2;
    private static final int COMMENT = 6;
    private static final int EXPRESSION = 7;
    private static final int EXPRESSION_NAME = 1;
    private static final int KEY_END = 10;
    private static final int VALUE = 1;

    /** Any other attribute is a flag, a timeout or an expression, and changes what the element does. */
    private static final Set<Integer> PLAIN_ELEMENT = Set.of(KEY, DATA, COMMENT, KEY_END);

    /**
     * Above this number the whole set is dumped. One lookup costs as much as dumping about ten elements, and a set
     * seldom has thousands.
     */
    private static final int MAX_LOOKUPS_BY_KEY = 200;

    /** A digest is enough to compare a rule, and the text of all the rules would take more than a megabyte. */
    private record RuleShape(String chain, HashCode digest) {}

    private final NftablesReader reader;
    private final Ruleset.Table table;
    private final TableName name;
    private final DecodeCache<RuleShape> rules = new DecodeCache<>(rule -> shapeOf(Rule.decode(rule)));

    /** The caches are keyed by the set's shape, because decoding depends on it. An invalid element decodes to empty. */
    private final Map<String, DecodeCache<Optional<Resource>>> elements = new HashMap<>();

    /** Reading a long list takes long, and no element can change without a new generation. */
    private final Map<String, ListBlocks.Found> listsOfGeneration = new HashMap<>();

    private int generation;

    TableReader(NftablesReader reader, Ruleset.Table table) {
        this.reader = reader;
        this.table = table;
        this.name = TableName.of(table);
    }

    /** Returns whether the resolver or the packets fill this set, so that its elements are no part of any plan. */
    static boolean changesByItself(String set) {
        return set.startsWith(NameGrants.SET_PREFIX) || set.startsWith("dynamic_");
    }

    Listing read() {
        if (reader.table(name).isEmpty()) {
            return Listing.ABSENT;
        }
        Listing listing = reader.consistently(this::attempt);
        List<ListBlocks.Found> lists =
                listing.lists().stream().map(this::readList).toList();
        listsOfGeneration.keySet().retainAll(listing.lists());
        return lists.isEmpty()
                ? listing
                : new Listing(
                        listing.shape(),
                        listing.features(),
                        Stream.concat(
                                        listing.resources().stream()
                                                .filter(resource -> !(resource instanceof AddressList)),
                                        lists.stream().map(ListBlocks.Found::list))
                                .toList(),
                        listing.hasInvalidElements() || !lists.stream().allMatch(ListBlocks.Found::valid));
    }

    Optional<AddressList> findList(String list) {
        return reader.set(name, ListBlocks.setOf(list, Family.IPV4))
                .map(set -> readList(list).list());
    }

    private ListBlocks.Found readList(String list) {
        int current = reader.generation();
        if (current != generation) {
            generation = current;
            listsOfGeneration.clear();
        }
        return listsOfGeneration.computeIfAbsent(list, first -> ListBlocks.read(reader, name, list));
    }

    /** The address lists in the result are empty. */
    private Optional<Listing> attempt() {
        Optional<Attributes> header = reader.table(name);
        if (header.isEmpty()) {
            return Optional.of(Listing.ABSENT);
        }
        List<String> shape = new ArrayList<>(List.of("table " + hex(header.get(), TABLE_SHAPE)));
        // The chains are sorted, because the kernel lists them in order of creation, which has no effect on packets.
        List<Attributes> chains = reader.chains(name);
        chains.stream()
                .map(chain -> "chain " + hex(chain, CHAIN_SHAPE))
                .sorted()
                .forEach(shape::add);
        rules.of(reader.rules(name)).stream()
                .sorted(Comparator.comparing(RuleShape::chain))
                .forEachOrdered(rule -> shape.add("rule " + rule.chain() + " " + rule.digest()));

        List<Resource> resources = new ArrayList<>();
        Set<String> sets = new HashSet<>();
        boolean hasInvalidElements = false;
        List<Attributes> allSets = reader.sets(name).stream()
                .sorted(Comparator.comparing(TableReader::nameOf))
                .toList();
        listsIn(allSets).forEach(list -> resources.add(new AddressList(list, BlockSet.EMPTY)));
        for (Attributes set : allSets) {
            String setName = nameOf(set);
            String setShape = hex(set, SET_SHAPE);
            shape.add("set " + setShape);
            sets.add(setShape);
            if (changesByItself(setName) || ListBlocks.listIn(setName).isPresent()) {
                continue;
            }
            if (Codecs.ofSet(setName).isEmpty()) {
                reader.elements(name, setName).stream()
                        .map(item -> hex(Attributes.decode(item)))
                        .sorted()
                        .forEach(shape::add);
                continue;
            }
            Optional<Collection<Optional<Resource>>> found = list(set, setShape);
            if (found.isEmpty()) {
                return Optional.empty();
            }
            found.get().forEach(decoded -> decoded.ifPresent(resources::add));
            hasInvalidElements |= found.get().contains(Optional.empty());
        }
        elements.keySet().retainAll(sets);
        return Optional.of(new Listing(shape, featuresIn(chains), resources, hasInvalidElements));
    }

    /** Returns the set's elements, or empty if the dump was incomplete. */
    private Optional<Collection<Optional<Resource>>> list(Attributes set, String setShape) {
        List<ByteBuffer> items = reader.elements(name, nameOf(set));
        Collection<Optional<Resource>> found = elements.computeIfAbsent(
                        setShape, first -> new DecodeCache<>(decoderFor(set)))
                .of(items);
        // A hash table that the kernel resizes during a dump yields some elements twice, and others not at all.
        return found.size() < items.size() ? Optional.empty() : Optional.of(found);
    }

    /** Returns the rule groups and the lists that the table has now. */
    FixedRules presentRules() {
        return reader.table(name).isEmpty()
                ? new FixedRules(table, Set.of())
                : new FixedRules(table, featuresIn(reader.chains(name)), listsIn(reader.sets(name)));
    }

    private Set<String> listsIn(List<Attributes> sets) {
        return sets.stream()
                .filter(set -> table == Ruleset.Table.INET)
                .flatMap(set -> ListBlocks.listIn(nameOf(set)).stream())
                .collect(Collectors.toSet());
    }

    private static Set<RuleFeature> featuresIn(List<Attributes> chains) {
        Set<String> names = chains.stream()
                .flatMap(chain -> chain.string(NftablesReader.CHAIN_NAME).stream())
                .collect(Collectors.toSet());
        return Stream.of(RuleFeature.values())
                .filter(feature -> names.contains(RuleText.markerOf(feature)))
                .collect(Sets.toImmutableEnumSet());
    }

    /** Returns the valid elements that have the keys of these resources, and possibly others. */
    List<Resource> find(Collection<Resource> resources) {
        Map<String, List<Element>> bySet = resources.stream()
                .map(resource -> Codecs.of(resource).encode(resource))
                .collect(Collectors.groupingBy(Element::set));
        Set<Resource> found = new LinkedHashSet<>();
        bySet.forEach((setName, asked) -> found.addAll(
                asked.size() > MAX_LOOKUPS_BY_KEY
                        ? elementsOf(setName)
                        : reader.set(name, setName)
                                .map(set -> lookUp(set, asked))
                                .orElse(List.of())));
        return List.copyOf(found);
    }

    /** Returns the valid elements of one set, which need not exist. */
    List<Resource> elementsOf(String setName) {
        return reader
                .consistently(() -> reader.set(name, setName)
                        .map(set -> list(set, hex(set, SET_SHAPE)))
                        .orElse(Optional.of(List.of())))
                .stream()
                .flatMap(Optional::stream)
                .toList();
    }

    /** Each lookup is atomic, so a transaction in between does no harm. */
    private List<Resource> lookUp(Attributes set, List<Element> asked) {
        int keyType = set.be32(SET_KEY_TYPE).orElse(0);
        return asked.stream()
                .flatMap(element -> reader.element(name, element.set(), keyOf(keyType, element)).stream())
                .map(decoderFor(set))
                .flatMap(Optional::stream)
                .toList();
    }

    private static String nameOf(Attributes set) {
        return set.string(NftablesReader.SET_NAME).orElse("");
    }

    private static Attributes keyOf(int type, Element element) {
        return Attributes.builder()
                .nested(
                        KEY,
                        Attributes.builder()
                                .bytes(VALUE, FieldType.startOf(type, element.key()))
                                .build())
                .build();
    }

    private static Function<Attributes, Optional<Resource>> decoderFor(Attributes set) {
        Codec<?> codec = Codecs.ofSet(nameOf(set)).orElseThrow();
        return element -> {
            try {
                return Optional.of(codec.decode(element(set, element)));
            } catch (IllegalArgumentException invalid) {
                return Optional.empty();
            }
        };
    }

    private static Element element(Attributes set, Attributes element) {
        boolean counted = set.has(SET_EXPRESSION)
                && element.nested(EXPRESSION).string(EXPRESSION_NAME).equals(Optional.of("counter"));
        checkArgument(
                element.types().stream()
                        .allMatch(type -> PLAIN_ELEMENT.contains(type) || (type == EXPRESSION && counted)),
                "the element has a flag, a timeout or an expression");
        byte[] key = value(element, KEY);
        byte[] keyEnd = element.has(KEY_END) ? value(element, KEY_END) : key;
        byte[] data = value(element, DATA);
        return new Element(
                nameOf(set),
                FieldType.read(set.be32(SET_KEY_TYPE).orElse(0), key, keyEnd),
                FieldType.read(set.be32(SET_DATA_TYPE).orElse(0), data, data),
                nameOf(set).startsWith(ListAndNameCodecs.NAME_RULE_SETS)
                        ? element.bytes(COMMENT).flatMap(UserData::commentIn).orElse("")
                        : "");
    }

    private static byte[] value(Attributes element, int type) {
        return element.nested(type).bytes(VALUE).orElse(new byte[0]);
    }

    private static RuleShape shapeOf(Rule rule) {
        String text = rule.expressions().stream()
                .map(expression -> expression.name() + " " + hex(expression.data()))
                .collect(Collectors.joining(" ", "", " " + rule.comment()));
        return new RuleShape(rule.chain(), Hashing.sha256().hashString(text, UTF_8));
    }

    private static String hex(Attributes attributes) {
        return HexFormat.of().formatHex(attributes.encode());
    }

    private static String hex(Attributes attributes, List<Integer> types) {
        return types.stream()
                .map(type ->
                        attributes.bytes(type).map(HexFormat.of()::formatHex).orElse("-"))
                .collect(Collectors.joining(" "));
    }
}
