package dev.netmoor.actuators.nftables;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.netlink.Attributes;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Another program's table, valid for the duration of one read. */
public final class ForeignTable {
    private static final int TABLE_FLAGS = 2;
    private static final int DORMANT = 1;
    private static final int ELEMENT_KEY = 1;
    private static final int DATA_VALUE = 1;

    private final NftablesReader reader;
    private final TableName name;
    private final ListMultimap<String, Rule> rules;

    private ForeignTable(NftablesReader reader, TableName name) {
        this.reader = reader;
        this.name = name;
        this.rules = Multimaps.index(
                reader.rules(name).stream()
                        .map(Attributes::decode)
                        .map(Rule::decode)
                        .toList(),
                Rule::chain);
    }

    /** Applies the function to a consistent read of the table. Returns empty if the table is missing or dormant. */
    public static <T> Optional<T> read(NftablesReader reader, TableName name, Function<ForeignTable, T> decoded) {
        return isActive(reader, name)
                ? Optional.of(reader.consistently(() -> Optional.of(decoded.apply(new ForeignTable(reader, name)))))
                : Optional.empty();
    }

    private static boolean isActive(NftablesReader reader, TableName name) {
        try {
            return reader.table(name)
                    .filter(table -> (table.be32(TABLE_FLAGS).orElse(0) & DORMANT) == 0)
                    .isPresent();
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.EINVAL, Errno.EOPNOTSUPP)) {
                return false; // The kernel has no nftables.
            }
            throw refusal;
        }
    }

    /** Returns the chains that have at least one rule. */
    public Set<String> chains() {
        return rules.keySet();
    }

    /** Returns the chain's rules in the order in which they run. */
    public List<Rule> rulesIn(String chain) {
        return rules.get(chain);
    }

    /** Returns the keys of a set or map of device names. */
    public List<String> devicesIn(String set) {
        return reader.elements(name, set).stream()
                .flatMap(element -> Attributes.decode(element).nested(ELEMENT_KEY).string(DATA_VALUE).stream())
                .sorted()
                .toList();
    }
}
