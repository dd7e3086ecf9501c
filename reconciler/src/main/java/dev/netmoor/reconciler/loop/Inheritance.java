package dev.netmoor.reconciler.loop;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Slot;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a scope held when the store was found damaged. Live commands that we no longer remember may have made it, so it
 * stays until the operator says otherwise, a setting takes its place, or the container that it leads to ends.
 */
final class Inheritance {
    private static final Set<Kind> FOUNDATIONS = EnumSet.of(
            Kind.RULESET, Kind.RULE_GROUP, Kind.PERMIT, Kind.BRIDGE, Kind.SUBNET, Kind.LOOPBACK_GUARD, Kind.HAIRPIN);

    private final Map<Slot, Resource> heirlooms = new LinkedHashMap<>();
    private final Map<Slot, Resource> wantedAtFirst;
    private final Map<IpAddress, Container> ownersAtFirst;

    private final Set<Subsystem> unread = EnumSet.allOf(Subsystem.class);

    Inheritance(List<Wanted> wanted, Engine engine) {
        wantedAtFirst = bySlot(wanted);
        ownersAtFirst = engine.byAddress();
    }

    /** Each subsystem counts as it is when it can first be read. */
    void takeStock(Scope scope, List<Wanted> wanted, Observed observed) {
        Predicate<Resource> inheritable =
                resource -> resource.intact() && unread.contains(resource.kind().subsystem());
        Diff.between(scope, wanted, observed, resource -> Cause.unwanted(null)).changes().stream()
                .flatMap(change -> Stream.ofNullable(change.before()))
                .filter(inheritable.and(resource -> resource.kind() != Kind.READINESS))
                .forEach(resource -> heirlooms.put(Slot.of(resource), resource));
        if (!heirlooms.isEmpty()) {
            observed.ours().stream()
                    .filter(inheritable.and(resource -> FOUNDATIONS.contains(resource.kind())))
                    .forEach(resource -> heirlooms.put(Slot.of(resource), resource));
        }
        unread.retainAll(observed.unreadable().keySet());
    }

    List<Wanted> addedTo(List<Wanted> wanted, Engine engine, @Nullable String container) {
        Map<Slot, Resource> wantedNow = bySlot(wanted);
        Map<IpAddress, Container> owners = engine.byAddress();
        heirlooms
                .values()
                .removeIf(heirloom -> !heirloom.parties().stream()
                        .allMatch(address -> isSameRun(ownersAtFirst.get(address), owners.get(address))));
        heirlooms
                .keySet()
                .removeIf(slot -> !FOUNDATIONS.contains(slot.kind())
                        && !Objects.equals(wantedAtFirst.get(slot), wantedNow.get(slot)));
        Cause cause = new Cause(container, "kept from before the store was damaged");
        return Stream.concat(
                        wanted.stream().filter(item -> !heirlooms.containsKey(Slot.of(item.resource()))),
                        heirlooms.values().stream().map(heirloom -> new Wanted(heirloom, cause)))
                .toList();
    }

    private static boolean isSameRun(@Nullable Container then, @Nullable Container now) {
        return then != null && now != null && Objects.equals(then.sandbox(), now.sandbox());
    }

    private static Map<Slot, Resource> bySlot(List<Wanted> wanted) {
        return wanted.stream()
                .map(Wanted::resource)
                .collect(Collectors.toMap(Slot::of, Function.identity(), (first, second) -> first));
    }
}
