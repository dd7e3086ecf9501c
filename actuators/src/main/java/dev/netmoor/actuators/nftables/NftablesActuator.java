package dev.netmoor.actuators.nftables;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Manages netmoor's tables and their elements. Each {@link #apply} commits all the changes that nftables accepts in one
 * transaction.
 */
public final class NftablesActuator implements Actuator {
    private final Nftables nftables;

    private final Map<Ruleset.Table, TableReader> tables;

    public NftablesActuator(Nftables nftables, Scope scope) {
        this.nftables = nftables;
        this.tables = Maps.toMap(Ruleset.Table.in(scope), table -> new TableReader(nftables.reader(), table));
    }

    /** Returns whether the notification may change the result of {@link #observe}. */
    public boolean isAffectedBy(Notification notification) {
        return tables.keySet().stream().map(TableName::of).anyMatch(notification::isWithin)
                && notification
                        .setOfElements()
                        .filter(TableReader::changesByItself)
                        .isEmpty();
    }

    @Override
    public Observed observe() {
        List<Resource> ours = new ArrayList<>();
        for (Ruleset.Table table : tables.keySet()) {
            Listing listing = read(table);
            if (listing.exists()) {
                Set<RuleFeature> features = table == Ruleset.Table.INET ? listing.features() : Set.of();

                features.forEach(feature -> ours.add(new RuleGroup(feature)));
                FixedRules expected = new FixedRules(table, features, listing.lists());
                ours.add(new Ruleset(table, !listing.hasInvalidElements() && expected.matches(listing)));
                ours.addAll(listing.resources());
            }
        }
        // The resolver owns the grants, so they are reported as foreign, which no plan removes.
        boolean mayHaveGrants = ours.stream().anyMatch(NameRule.class::isInstance);
        return new Observed(
                ours,
                mayHaveGrants
                        ? List.copyOf(NameGrants.readFrom(nftables.reader()).keySet())
                        : List.of());
    }

    @Override
    public Observed observe(List<Resource> resources) {
        List<Resource> ours = new ArrayList<>();
        if (resources.stream().anyMatch(RuleGroup.class::isInstance)) {
            readerOf(Ruleset.Table.INET).presentRules().features().forEach(feature -> ours.add(new RuleGroup(feature)));
        }
        resources.stream()
                .filter(AddressList.class::isInstance)
                .map(list -> ((AddressList) list).name())
                .distinct()
                .forEach(name -> readerOf(Ruleset.Table.INET).findList(name).ifPresent(ours::add));
        Multimaps.index(Iterables.filter(resources, Transactions::isElement), Ruleset.Table::holding)
                .asMap()
                .forEach((table, elements) -> ours.addAll(readerOf(table).find(elements)));
        return new Observed(ours, List.of());
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        try {
            if (!commitOverNetlink(changes)) {
                commit(changes);
            }
            return List.of();
        } catch (ActuatorException refusal) {
            return commitWhatIsAccepted(changes);
        }
    }

    private List<Failure> commitWhatIsAccepted(List<Change> changes) {
        Map<ResourceKey, ErrorDetail> refused = new HashMap<>();
        try {
            TransactionBisector bisection =
                    new TransactionBisector(nftables, new Transactions(this::readerOf), rebased(changes));
            refused.putAll(bisection.refused());
            commit(bisection.accepted());
        } catch (ActuatorException failure) {
            changes.forEach(change -> refused.put(ResourceKey.of(change.resource()), failure.detail()));
        }
        return changes.stream()
                .flatMap(change -> Stream.ofNullable(refused.get(ResourceKey.of(change.resource())))
                        .map(detail -> new Failure(change, detail)))
                .toList();
    }

    /** Returns false if nothing was changed. libnftables then tries, and explains a refusal better than the kernel does. */
    private boolean commitOverNetlink(List<Change> changes) {
        try {
            Optional<List<Message>> batch =
                    ElementBatch.of(changes, nftables.reader()).filter(messages -> !messages.isEmpty());
            batch.ifPresent(nftables::write);
            return batch.isPresent();
        } catch (ErrnoException refusal) {
            return false;
        }
    }

    private void commit(List<Change> changes) {
        String commands = new Transactions(this::readerOf).textOf(changes);
        if (!commands.isEmpty()) {
            nftables.write(commands);
        }
    }

    /** Recomputes the changes against the current elements, which another program may have changed or removed. */
    private List<Change> rebased(List<Change> changes) {
        Map<ResourceKey, Resource> present = new HashMap<>();
        for (Ruleset.Table table : tables.keySet()) {
            read(table).resources().forEach(resource -> present.put(ResourceKey.of(resource), resource));
        }
        List<Change> rebased = new ArrayList<>();
        for (Change change : changes) {
            Resource now = present.get(ResourceKey.of(change.resource()));
            if (change.resource() instanceof Ruleset || change.resource() instanceof RuleGroup) {
                rebased.add(change);
            } else if (!Objects.equals(now, change.after())) {
                rebased.add(new Change(now, change.after(), change.provenance()));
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
