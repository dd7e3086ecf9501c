package dev.netmoor.policies;

import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.api.PolicyResult;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.merge.Contribution;
import dev.netmoor.policies.merge.Owner;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Evaluates the instances of one policy in one pass, through the cache. An instance that throws becomes a problem. */
final class PolicyRun implements Selection {
    private final int rank;
    private final PolicyCache cache;
    private final Topology topology;
    private final String subject;
    private final List<Key> keys;
    private final boolean statesRestrictions;
    private final List<Contribution> contributions = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private final Diagnostics failures = new Diagnostics();

    @SuppressWarnings("EnumOrdinal") // The order of the constants is the precedence.
    PolicyRun(PolicyType type, PolicyCache cache, Topology topology) {
        this(type.ordinal(), type.subject(), type.keys(), type.statesRestrictions(), cache, topology);
    }

    PolicyRun(
            int rank,
            String subject,
            List<Key> keys,
            boolean statesRestrictions,
            PolicyCache cache,
            Topology topology) {
        this.rank = rank;
        this.subject = subject;
        this.keys = keys;
        this.statesRestrictions = statesRestrictions;
        this.cache = cache;
        this.topology = topology;
    }

    PolicyRun select(Consumer<Selection> selector) {
        try {
            selector.accept(this);
        } catch (RuntimeException bug) {
            fail(bug, topology.withAnySetting());
        }
        return this;
    }

    @Override
    public void add(String name, Policy policy) {
        String unique = name;
        while (!names.add(unique)) {
            unique += "'";
        }
        try {
            contributions.add(new Contribution(new Owner(rank, unique), cache.get(unique, policy)));
        } catch (RuntimeException bug) {
            fail(bug, topology.withAnySetting());
        }
    }

    @Override
    public void addForEach(List<ResolvedContainer> containers, Function<ResolvedContainer, Policy> policy) {
        for (ResolvedContainer container : containers) {
            try {
                contributions.add(new Contribution(
                        new Owner(rank, container.name()), cache.get(container.name(), policy.apply(container))));
            } catch (RuntimeException bug) {
                fail(bug, List.of(container));
            }
        }
    }

    private void fail(RuntimeException bug, List<ResolvedContainer> affected) {
        if (statesRestrictions) {
            affected.stream().filter(ResolvedContainer::hasOwnNamespace).forEach(this::cutOff);
        }
        failures.reportBug(bug, Diagnostics.settingsOf(subject, affected, keys));
    }

    private void cutOff(ResolvedContainer container) {
        keys.stream()
                .flatMap(key -> container.provenance(key).stream())
                .findFirst()
                .ifPresent(setting -> {
                    Restriction restriction = Restriction.cuttingOff(setting, container.cutoffs());
                    contributions.add(new Contribution(
                            new Owner(rank, container.name()),
                            new PolicyResult(Map.of(), List.of(), List.of(), List.of(restriction))));
                });
    }

    List<Contribution> contributions() {
        return contributions;
    }

    Diagnostics failures() {
        return failures;
    }
}
