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
 * What a scope held when its desired state came into doubt. A forgotten live command or a failing policy may have made
 * it, so it stays until the doubt ends, a setting takes its place, or the container that it leads to ends.
 */
final class Inheritance {
    enum Doubt {
        DAMAGED_STORE("kept from before the store was damaged"),
        FAILED_POLICY("kept while a part of netmoor fails");

        private final String cause;

        Doubt(String cause) {
            this.cause = cause;
        }
    }

    /** A setting may have withdrawn one of these in the very pass in which a policy began to fail. */
    private static final Set<Kind> FIREWALL_OPENINGS = EnumSet.of(
            Kind.ALLOWANCE, Kind.MULTICAST_ALLOWANCE, Kind.TRANSIT, Kind.PASSAGE, Kind.NEXT_HOP, Kind.GATEWAY_PASSAGE);

    private static final Set<Kind> FOUNDATIONS = EnumSet.of(
            Kind.RULESET,
            Kind.RULE_GROUP,
            Kind.PERMIT,
            Kind.BRIDGE,
            Kind.SUBNET,
            Kind.BRIDGE_SUBNET,
            Kind.LOOPBACK_GUARD,
            Kind.HAIRPIN);

    private final Doubt doubt;
    private final Map<Slot, Resource> heirlooms = new LinkedHashMap<>();
    private final Map<Slot, Resource> wantedAtFirst;
    private final Map<IpAddress, Container> ownersAtFirst;

    private final Set<Subsystem> unread = EnumSet.allOf(Subsystem.class);

    Inheritance(Doubt doubt, List<Wanted> wanted, Engine engine) {
        this.doubt = doubt;
        wantedAtFirst = bySlot(wanted);
        ownersAtFirst = engine.byAddress();
    }

    Doubt doubt() {
        return doubt;
    }

    /** Each subsystem counts as it is when it can first be read. */
    void takeStock(Scope scope, List<Wanted> wanted, Observed observed) {
        Predicate<Resource> inheritable =
                resource -> resource.intact() && unread.contains(resource.kind().subsystem());
        Diff.between(scope, wanted, observed, resource -> Cause.unwanted(null)).changes().stream()
                .filter(change -> doubt == Doubt.DAMAGED_STORE
                        || (change.after() == null
                                && !FIREWALL_OPENINGS.contains(change.resource().kind())))
                .flatMap(change -> Stream.ofNullable(change.before()))
                .filter(inheritable.and(
                        resource -> resource.kind() != Kind.READINESS && resource.kind() != Kind.CUTOFF))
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
        Cause cause = Cause.of(container, doubt.cause);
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
