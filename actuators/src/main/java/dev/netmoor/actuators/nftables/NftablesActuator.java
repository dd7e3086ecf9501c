package dev.netmoor.actuators.nftables;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.netmoor.actuators.Actuator;
import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Slot;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleGroup;
import dev.netmoor.model.resource.RuleGroup.Feature;
import dev.netmoor.model.resource.Ruleset;
import dev.netmoor.model.resource.Scope;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Our tables and their elements. Each {@link #apply} is one transaction. */
public final class NftablesActuator implements Actuator {
    private record Build(Ruleset.Table table, Set<Feature> features) {}

    private static final Map<Build, List<String>> INTACT_SHAPES = new ConcurrentHashMap<>();

    private final Nftables nftables;

    private final Map<Ruleset.Table, TableReader> tables;

    public NftablesActuator(Nftables nftables, Scope scope) {
        this.nftables = nftables;
        this.tables = Maps.toMap(Ruleset.Table.in(scope), table -> new TableReader(nftables.reader(), table));
    }

    /** Whether this may change what {@link #observe} returns. */
    public boolean isAffectedBy(Notification notification) {
        return tables.keySet().stream().map(TableName::of).anyMatch(notification::isWithin);
    }

    @Override
    public Observed observe() {
        List<Resource> ours = new ArrayList<>();
        for (Ruleset.Table table : tables.keySet()) {
            Listing listing = read(table);
            if (listing.exists()) {
                Set<Feature> features = table == Ruleset.Table.INET ? listing.features() : Set.of();
                List<String> intact =
                        INTACT_SHAPES.computeIfAbsent(new Build(table, features), NftablesActuator::learnShape);
                features.forEach(feature -> ours.add(new RuleGroup(feature)));
                ours.add(new Ruleset(
                        table, !listing.hasStrays() && listing.shape().equals(intact)));
                ours.addAll(listing.resources());
            }
        }
        return new Observed(ours, List.of());
    }

    @Override
    public Observed observe(List<Resource> subjects) {
        List<Resource> ours = new ArrayList<>();
        if (subjects.stream().anyMatch(RuleGroup.class::isInstance)) {
            features().forEach(feature -> ours.add(new RuleGroup(feature)));
        }
        Multimaps.index(Iterables.filter(subjects, NftablesActuator::isElement), Ruleset.Table::holding)
                .asMap()
                .forEach((table, elements) -> ours.addAll(readerOf(table).find(elements)));
        return new Observed(ours, List.of());
    }

    private static boolean isElement(Resource resource) {
        return !(resource instanceof Ruleset || resource instanceof RuleGroup);
    }

    /** What our rules compile to depends on the versions of nft and the kernel, so we let those two show us. */
    private static List<String> learnShape(Build build) {
        return Namespaces.inThrowaway(() -> {
            try (Nftables scratch = new Nftables()) {
                scratch.write(
                        new Script().create(build.table(), build.features()).text());
                return new TableReader(scratch.reader(), build.table()).read().shape();
            }
        });
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        try {
            try {
                commit(changes);
            } catch (ActuatorException refusal) {
                List<Change> rebased = rebased(changes);
                if (rebased.equals(changes)) {
                    throw refusal;
                }
                commit(rebased);
            }
            return List.of();
        } catch (ActuatorException refusal) {
            return changes.stream()
                    .map(change -> new Failure(change, refusal.trouble()))
                    .toList();
        }
    }

    private void commit(List<Change> changes) {
        Script script = new Script();
        Set<Ruleset.Table> emptied = EnumSet.noneOf(Ruleset.Table.class);
        for (Change change : changes) {
            if (change.resource() instanceof Ruleset ruleset) {
                emptied.add(ruleset.table());
                script.drop(ruleset.table());
                if (change.after() != null) {
                    script.create(
                            ruleset.table(),
                            ruleset.table() == Ruleset.Table.INET ? featuresAfter(features(), changes) : Set.of());
                    untouched(ruleset.table(), changes).forEach(script::add);
                }
            }
        }
        if (!emptied.contains(Ruleset.Table.INET)
                && changes.stream().anyMatch(change -> change.resource() instanceof RuleGroup)) {
            Set<Feature> before = features();
            Set<Feature> after = featuresAfter(before, changes);
            if (!after.equals(before)) {
                script.regroup(before, after);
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
        String commands = script.text();
        if (!commands.isEmpty()) {
            nftables.write(commands);
        }
    }

    private Set<Feature> features() {
        return readerOf(Ruleset.Table.INET).features();
    }

    private static Set<Feature> featuresAfter(Set<Feature> before, List<Change> changes) {
        Set<Feature> features = Sets.newEnumSet(before, Feature.class);
        for (Change change : changes) {
            if (change.after() instanceof RuleGroup added) {
                features.add(added.feature());
            } else if (change.before() instanceof RuleGroup removed) {
                features.remove(removed.feature());
            }
        }
        return features;
    }

    /** The table's valid elements that the changes say nothing of. */
    private List<Resource> untouched(Ruleset.Table table, List<Change> changes) {
        Set<Slot> touched =
                changes.stream().map(change -> Slot.of(change.resource())).collect(Collectors.toSet());
        return read(table).resources().stream()
                .filter(resource -> !touched.contains(Slot.of(resource)))
                .toList();
    }

    /** The changes as they must be if someone has changed or removed an element since it was observed. */
    private List<Change> rebased(List<Change> changes) {
        Map<Slot, Resource> present = new HashMap<>();
        for (Ruleset.Table table : tables.keySet()) {
            read(table).resources().forEach(resource -> present.put(Slot.of(resource), resource));
        }
        List<Change> rebased = new ArrayList<>();
        for (Change change : changes) {
            Resource now = present.get(Slot.of(change.resource()));
            if (!isElement(change.resource())) {
                rebased.add(change);
            } else if (!Objects.equals(now, change.after())) {
                rebased.add(new Change(now, change.after(), change.cause()));
            }
        }
        return rebased;
    }

    private Listing read(Ruleset.Table table) {
        return readerOf(table).read();
    }

    private TableReader readerOf(Ruleset.Table table) {
        return requireNonNull(tables.get(table));
    }
}
