package dev.netmoor.actuators.nftables;

import com.google.common.base.Suppliers;
import com.google.common.collect.Sets;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.ListRule;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Turns changes into the text of one transaction against the current tables. It reads each table at most once. */
final class Transactions {
    private final Function<Ruleset.Table, TableReader> readers;
    private final Map<Ruleset.Table, List<Resource>> contents = new EnumMap<>(Ruleset.Table.class);
    private final Supplier<FixedRules> present;

    Transactions(Function<Ruleset.Table, TableReader> readers) {
        this.readers = readers;
        this.present = Suppliers.memoize(() -> readers.apply(Ruleset.Table.INET).presentRules());
    }

    static boolean isElement(Resource resource) {
        return !(resource instanceof Ruleset || resource instanceof RuleGroup || resource instanceof AddressList);
    }

    static Map<Ruleset.Table, List<Change>> byTable(List<Change> changes) {
        return changes.stream()
                .collect(Collectors.groupingBy(
                        change -> change.resource() instanceof Ruleset ruleset
                                ? ruleset.table()
                                : Ruleset.Table.holding(change.resource()),
                        TreeMap::new,
                        Collectors.toList()));
    }

    /** Throws {@link ActuatorException} if a change cannot be written in nft syntax. */
    String textOf(List<Change> changes) {
        Script script = new Script();
        Set<Ruleset.Table> emptied = EnumSet.noneOf(Ruleset.Table.class);
        for (Change change : changes) {
            if (change.resource() instanceof Ruleset ruleset) {
                emptied.add(ruleset.table());
                script.drop(ruleset.table());
                if (change.after() != null) {
                    script.create(rulesAfter(ruleset.table(), changes));
                    untouched(ruleset.table(), changes).forEach(script::add);
                }
            }
        }
        Set<String> deletedLists = Set.of();
        if (!emptied.contains(Ruleset.Table.INET) && changes.stream().anyMatch(Transactions::mayChangeRules)) {
            FixedRules after = rulesAfter(Ruleset.Table.INET, changes);
            if (!after.equals(present.get())) {
                script.replace(present.get(), after);
            }
            deletedLists = Sets.difference(present.get().lists(), after.lists());
        }
        for (Change change : changes) {
            Resource before = change.before();
            Resource after = change.after();
            if (after instanceof AddressList list) {
                script.changeList(
                        before instanceof AddressList old && !emptied.contains(Ruleset.Table.INET)
                                ? old.blocks()
                                : BlockSet.EMPTY,
                        list);
            } else if (isElement(change.resource())) {
                boolean goesWithItsSet = before instanceof ListRule rule && deletedLists.contains(rule.list());
                if (before != null && !emptied.contains(Ruleset.Table.holding(before)) && !goesWithItsSet) {
                    script.delete(before);
                }
                if (after != null) {
                    script.add(after);
                }
            }
        }
        return script.text();
    }

    private static boolean mayChangeRules(Change change) {
        return change.resource() instanceof RuleGroup || change.resource() instanceof AddressList;
    }

    FixedRules rulesAfter(Ruleset.Table table, List<Change> changes) {
        if (table != Ruleset.Table.INET) {
            return new FixedRules(table, Set.of());
        }
        Set<RuleFeature> features = Sets.newEnumSet(present.get().features(), RuleFeature.class);
        Set<String> lists = new HashSet<>(present.get().lists());
        for (Change change : changes) {
            if (change.after() instanceof RuleGroup added) {
                features.add(added.feature());
            } else if (change.before() instanceof RuleGroup removed) {
                features.remove(removed.feature());
            } else if (change.after() instanceof AddressList added) {
                lists.add(added.name());
            } else if (change.before() instanceof AddressList removed) {
                lists.remove(removed.name());
            }
        }
        return new FixedRules(table, features, lists);
    }

    /** Returns the table's valid elements that no change touches. */
    private List<Resource> untouched(Ruleset.Table table, List<Change> changes) {
        Set<ResourceKey> touched = changes.stream()
                .map(change -> ResourceKey.of(change.resource()))
                .collect(Collectors.toSet());
        return contents
                .computeIfAbsent(table, first -> readers.apply(table).read().resources())
                .stream()
                .filter(resource -> !touched.contains(ResourceKey.of(resource)))
                .toList();
    }
}
