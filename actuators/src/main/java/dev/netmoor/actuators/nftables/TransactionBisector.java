package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Bisects a refused transaction with dry runs to find the faulty changes, so that the others can be committed. */
final class TransactionBisector {
    /** Removals come first to free space. Restricting elements come next, in case the kernel runs out of space. */
    private static final Comparator<Change> PRIORITY = Comparator.comparing((Change change) -> change.before() == null)
            .thenComparing(change -> !change.resource().kind().restricts());

    private final Nftables nftables;
    private final Transactions transactions;
    private final List<Change> accepted = new ArrayList<>();
    private final Map<ResourceKey, ErrorDetail> refused = new HashMap<>();

    /** Throws {@link ActuatorException} if a dry run cannot be made at all. */
    TransactionBisector(Nftables nftables, Transactions transactions, List<Change> changes) {
        this.nftables = nftables;
        this.transactions = transactions;
        List<Change> elements = new ArrayList<>();
        Transactions.byTable(changes).forEach((table, inTable) -> elements.addAll(tryFixedRules(table, inTable)));
        tryElements(
                elements.stream().filter(this::canBeEncoded).sorted(PRIORITY).toList());
    }

    List<Change> accepted() {
        return accepted;
    }

    Map<ResourceKey, ErrorDetail> refused() {
        return refused;
    }

    /** Tests the changes to the fixed rules, and returns the element changes that can still succeed. */
    private List<Change> tryFixedRules(Ruleset.Table table, List<Change> changes) {
        List<Change> elements = new ArrayList<>();
        List<Change> newGroups = new ArrayList<>();
        List<Change> lists = new ArrayList<>();
        List<Change> base = new ArrayList<>();
        for (Change change : changes) {
            if (Transactions.isElement(change.resource())) {
                elements.add(change);
            } else if (change.after() instanceof AddressList) {
                lists.add(change);
            } else {
                (change.after() instanceof RuleGroup ? newGroups : base).add(change);
            }
        }
        Optional<ErrorDetail> refusal = base.isEmpty() ? whyNotWritable(table) : tryRules(table, base);
        if (refusal.isEmpty()) {
            newGroups.forEach(group -> tryGroup(group, elements));
            lists.forEach(list -> tryRules(table, List.of(list)));
            return elements.stream()
                    .filter(change -> !refused.containsKey(ResourceKey.of(change.resource())))
                    .toList();
        }
        // A table that cannot be replaced stays, so elements that are no longer desired must still be removed from it.
        List<Change> removals = whyNotWritable(table).isPresent()
                ? List.of()
                : elements.stream().filter(change -> change.after() == null).toList();
        changes.forEach(change -> refuse(change, refusal.get()));
        removals.forEach(change -> refused.remove(ResourceKey.of(change.resource())));
        return removals;
    }

    /** If a rule group is refused, its elements fail too, because they would have no effect. */
    private void tryGroup(Change change, List<Change> elements) {
        RuleFeature feature = ((RuleGroup) change.resource()).feature();
        tryRules(Ruleset.Table.INET, List.of(change))
                .ifPresent(detail -> elements.stream()
                        .filter(element -> element.after() != null
                                && element.resource()
                                        .kind()
                                        .location()
                                        .ruleGroups()
                                        .contains(feature))
                        .forEach(element -> refuse(element, detail)));
    }

    /** Checks whether the table is missing or owned by another process, in which case no element needs testing. */
    private Optional<ErrorDetail> whyNotWritable(Ruleset.Table table) {
        return check("add chain " + TableName.of(table) + " probe\n", table);
    }

    private Optional<ErrorDetail> check(String commands, Ruleset.Table table) {
        return nftables.check(commands).map(refusal -> refusal.about("table " + TableName.of(table)));
    }

    private Optional<ErrorDetail> tryRules(Ruleset.Table table, List<Change> changes) {
        List<Change> all = withAccepted(changes);
        Optional<ErrorDetail> refusal = Optional.of(transactions.rulesAfter(table, all))
                .filter(rules -> changes.stream().anyMatch(change -> change.after() != null))
                .flatMap(FixedRules::refusal)
                .or(() -> check(transactions.textOf(all), table));
        refusal.ifPresentOrElse(
                detail -> changes.forEach(change -> refuse(change, detail)), () -> accepted.addAll(changes));
        return refusal;
    }

    private boolean canBeEncoded(Change change) {
        try {
            transactions.textOf(List.of(change));
            return true;
        } catch (ActuatorException unencodable) {
            refuse(change, unencodable.detail());
            return false;
        }
    }

    private void tryElements(List<Change> changes) {
        if (changes.isEmpty()) {
            return;
        }
        Optional<RefusalException> refusal = nftables.check(transactions.textOf(withAccepted(changes)));
        if (refusal.isEmpty()) {
            accepted.addAll(changes);
        } else if (changes.size() == 1) {
            refuse(
                    changes.get(0),
                    refusal.get().about(transactions.textOf(changes).strip().replace("\n", "; ")));
        } else {
            tryElements(changes.subList(0, changes.size() / 2));
            tryElements(changes.subList(changes.size() / 2, changes.size()));
        }
    }

    private List<Change> withAccepted(List<Change> more) {
        return Stream.concat(accepted.stream(), more.stream()).toList();
    }

    private void refuse(Change change, ErrorDetail detail) {
        refused.put(ResourceKey.of(change.resource()), detail);
    }
}
