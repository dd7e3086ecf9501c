package dev.netmoor.actuators.nftables;

import com.google.common.base.Suppliers;
import com.google.common.collect.Sets;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.EnumMap;
import java.util.EnumSet;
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
    private final Supplier<Set<RuleFeature>> features;

    Transactions(Function<Ruleset.Table, TableReader> readers) {
        this.readers = readers;
        this.features =
                Suppliers.memoize(() -> readers.apply(Ruleset.Table.INET).features());
    }

    static boolean isElement(Resource resource) {
        return !(resource instanceof Ruleset || resource instanceof RuleGroup);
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
                    script.create(
                            ruleset.table(),
                            rulesAfter(ruleset.table(), changes).features());
                    untouched(ruleset.table(), changes).forEach(script::add);
                }
            }
        }
        if (!emptied.contains(Ruleset.Table.INET)
                && changes.stream().anyMatch(change -> change.resource() instanceof RuleGroup)) {
            Set<RuleFeature> before = features.get();
            Set<RuleFeature> after = featuresAfter(before, changes);
            if (!after.equals(before)) {
                script.replaceRuleGroups(before, after);
            }
        }
        for (Change change : changes) {
            if (!isElement(change.resource())) {
                continue;
            }
            Resource before = change.before();
            Resource after = change.after();
            if (before != null && !emptied.contains(Ruleset.Table.holding(before))) {
                script.delete(before);
            }
            if (after != null) {
                script.add(after);
            }
        }
        return script.text();
    }

    FixedRules rulesAfter(Ruleset.Table table, List<Change> changes) {
        return new FixedRules(table, table == Ruleset.Table.INET ? featuresAfter(features.get(), changes) : Set.of());
    }

    private static Set<RuleFeature> featuresAfter(Set<RuleFeature> before, List<Change> changes) {
        Set<RuleFeature> features = Sets.newEnumSet(before, RuleFeature.class);
        for (Change change : changes) {
            if (change.after() instanceof RuleGroup added) {
                features.add(added.feature());
            } else if (change.before() instanceof RuleGroup removed) {
                features.remove(removed.feature());
            }
        }
        return features;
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
