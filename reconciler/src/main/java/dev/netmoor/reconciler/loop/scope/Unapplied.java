package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.tables.Ruleset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one visit to a scope could not read or change, and which other changes must wait for that. */
final class Unapplied {
    private static final Set<Subsystem> SWITCHES = EnumSet.of(Subsystem.OPTIONS, Subsystem.SYSCTLS);
    private static final ErrorDetail UNDONE = new ErrorDetail("another program keeps undoing it", "find that program");

    private final LastApplied ledger;
    private final Map<Subsystem, ErrorDetail> unreadable = new EnumMap<>(Subsystem.class);
    private final List<Failure> failed = new ArrayList<>();
    private final List<Failure> postponed = new ArrayList<>();

    Unapplied(LastApplied ledger) {
        this.ledger = ledger;
    }

    void couldNotRead(Map<Subsystem, ErrorDetail> subsystems) {
        unreadable.putAll(subsystems);
    }

    void couldNotMake(List<Failure> failures) {
        failed.addAll(failures);
    }

    void postpone(Change repair) {
        postponed.add(new Failure(repair, UNDONE));
    }

    /** Whether to try again after a pause. A postponed repair has a time of its own. */
    boolean needsRetry() {
        return !unreadable.isEmpty() || !failed.isEmpty();
    }

    boolean isEmpty() {
        return !needsRetry() && postponed.isEmpty();
    }

    /** Whether the scope's translations are known, and none is missing that a repair is about to bring back. */
    boolean knowsTranslations(Set<Change> repairs) {
        return !unreadable.containsKey(Subsystem.NFTABLES)
                && unmadeIn(Subsystem.NFTABLES)
                        .noneMatch(change -> repairs.contains(change) || isMainTable(change.resource()));
    }

    /** Why the kernel does not hold a resource that is wanted. */
    Optional<ErrorDetail> whyMissing(Resource resource) {
        return unmade().filter(failure -> resource.equals(failure.change().after()))
                .map(Failure::trouble)
                .findFirst()
                .or(() -> Optional.ofNullable(unreadable.get(resource.kind().subsystem())));
    }

    /** A switch is never on without the rules that guard it: they come before it, and go after it. */
    boolean allows(Change change) {
        Resource resource = change.resource();
        if (change.action() == Change.Action.REMOVE) {
            return (resource.kind() != Kind.RULESET && resource.kind() != Kind.LOOPBACK_GUARD)
                    || SWITCHES.stream().allMatch(this::isSettled);
        }
        if (resource instanceof Sysctl) {
            return !unreadable.containsKey(Subsystem.NFTABLES)
                    && unmadeIn(Subsystem.NFTABLES)
                            .map(Change::after)
                            .noneMatch(rule -> isMainTable(rule) || rule instanceof IsolationRule);
        }
        return !opensLoopback(resource) || (!unreadable.containsKey(Subsystem.NFTABLES) && !lacksItsGuard(resource));
    }

    /** The switches that are on although their guards are known to be gone. */
    List<Resource> unguardedSwitches() {
        return unmadeIn(Subsystem.NFTABLES).findAny().isEmpty()
                ? List.of()
                : ledger.resources().stream()
                        .filter(resource -> opensLoopback(resource) && lacksItsGuard(resource))
                        .toList();
    }

    private static boolean opensLoopback(Resource resource) {
        return resource instanceof DeviceOption option && option.option() == DeviceOption.Option.ROUTE_LOCALNET;
    }

    private boolean lacksItsGuard(Resource option) {
        return !ledger.contains(new Ruleset(Ruleset.Table.INET, true))
                || !ledger.contains(new LoopbackGuard(((DeviceOption) option).device()));
    }

    private static boolean isMainTable(@Nullable Resource resource) {
        return resource instanceof Ruleset ruleset
                && (ruleset.table() == Ruleset.Table.INET || ruleset.table() == Ruleset.Table.LOOPBACK);
    }

    private boolean isSettled(Subsystem subsystem) {
        return !unreadable.containsKey(subsystem)
                && unmadeIn(subsystem).findAny().isEmpty();
    }

    private Stream<Change> unmadeIn(Subsystem subsystem) {
        return unmade().map(Failure::change)
                .filter(change -> change.resource().kind().subsystem() == subsystem);
    }

    private Stream<Failure> unmade() {
        return Stream.concat(failed.stream(), postponed.stream());
    }
}
