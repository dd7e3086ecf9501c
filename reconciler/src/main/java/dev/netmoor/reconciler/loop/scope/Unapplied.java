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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The reads and changes that failed or were postponed in one scope. It decides which other changes must wait for them.
 */
record Unapplied(Map<Subsystem, ErrorDetail> unreadable, List<Failure> failed, List<Failure> postponed) {
    static final Unapplied NONE = new Unapplied(Map.of(), List.of(), List.of());

    private static final Set<Subsystem> KERNEL_OPTIONS = Set.of(Subsystem.OPTIONS, Subsystem.SYSCTLS);
    private static final ErrorDetail THROTTLED =
            new ErrorDetail("another program keeps undoing it", "find that program");

    static Unapplied ofUnreadable(Map<Subsystem, ErrorDetail> subsystems) {
        return new Unapplied(Map.copyOf(subsystems), List.of(), List.of());
    }

    Unapplied withFailed(List<Failure> failures) {
        return new Unapplied(
                unreadable, Stream.concat(failed.stream(), failures.stream()).toList(), postponed);
    }

    Unapplied withPostponed(List<Change> repairs) {
        Stream<Failure> throttled = repairs.stream().map(repair -> new Failure(repair, THROTTLED));
        return new Unapplied(
                unreadable, failed, Stream.concat(postponed.stream(), throttled).toList());
    }

    /** A postponed repair needs no retry, because its {@link RepairLimiter} schedules it. */
    boolean needsRetry() {
        return !unreadable.isEmpty() || !failed.isEmpty();
    }

    boolean isEmpty() {
        return !needsRetry() && postponed.isEmpty();
    }

    /** Returns whether the NAT rules were read, and none is missing that a repair will restore. */
    boolean leavesNatComplete(Set<Change> repairs) {
        return !unreadable.containsKey(Subsystem.NFTABLES)
                && changesIn(Subsystem.NFTABLES)
                        .noneMatch(change -> repairs.contains(change) || isMainTable(change.resource()));
    }

    /** Returns why the kernel lacks a desired resource. */
    Optional<ErrorDetail> whyMissing(Resource resource) {
        return all().filter(failure -> resource.equals(failure.change().after()))
                .map(Failure::detail)
                .findFirst()
                .or(() -> Optional.ofNullable(unreadable.get(resource.kind().subsystem())));
    }

    /**
     * A sysctl or device option is never on without the rules that guard it. They are added before it and removed after
     * it.
     */
    boolean allows(Change change, LastApplied lastApplied) {
        Resource resource = change.resource();
        if (change.action() == Change.Action.REMOVE) {
            return (resource.kind() != Kind.RULESET && resource.kind() != Kind.LOOPBACK_GUARD)
                    || KERNEL_OPTIONS.stream().noneMatch(this::affects);
        }
        if (resource instanceof Sysctl) {
            return !unreadable.containsKey(Subsystem.NFTABLES)
                    && changesIn(Subsystem.NFTABLES)
                            .map(Change::after)
                            .noneMatch(rule -> isMainTable(rule) || rule instanceof IsolationRule);
        }
        return !isRouteLocalnet(resource)
                || (!unreadable.containsKey(Subsystem.NFTABLES) && !lacksGuard(resource, lastApplied));
    }

    /** Returns the route_localnet options that are on although their guard rules are known to be missing. */
    List<Resource> unguardedOptions(LastApplied lastApplied) {
        return changesIn(Subsystem.NFTABLES).findAny().isEmpty()
                ? List.of()
                : lastApplied.resources().stream()
                        .filter(resource -> isRouteLocalnet(resource) && lacksGuard(resource, lastApplied))
                        .toList();
    }

    private static boolean isRouteLocalnet(Resource resource) {
        return resource instanceof DeviceOption option && option.option() == DeviceOption.Option.ROUTE_LOCALNET;
    }

    private static boolean lacksGuard(Resource option, LastApplied lastApplied) {
        return !lastApplied.contains(new Ruleset(Ruleset.Table.INET, true))
                || !lastApplied.contains(new LoopbackGuard(((DeviceOption) option).device()));
    }

    private static boolean isMainTable(@Nullable Resource resource) {
        return resource instanceof Ruleset ruleset
                && (ruleset.table() == Ruleset.Table.INET || ruleset.table() == Ruleset.Table.LOOPBACK);
    }

    private boolean affects(Subsystem subsystem) {
        return unreadable.containsKey(subsystem)
                || changesIn(subsystem).findAny().isPresent();
    }

    private Stream<Change> changesIn(Subsystem subsystem) {
        return all().map(Failure::change)
                .filter(change -> change.resource().kind().subsystem() == subsystem);
    }

    private Stream<Failure> all() {
        return Stream.concat(failed.stream(), postponed.stream());
    }
}
