package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.problem.Provenance;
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
 * Keeps a scope's orphans while the desired state may be incomplete, because a lost live command or a failing policy
 * may have created them. An orphan stays until the desired state is complete again, a setting replaces it, or the
 * container that it points to exits.
 */
public final class OrphanRetention {
    public enum Reason {
        DAMAGED_STORE("kept from before the store was damaged"),
        FAILED_POLICY("kept while a part of netmoor fails");

        private final String description;

        Reason(String description) {
            this.description = description;
        }
    }

    private final Reason reason;
    private final Map<ResourceKey, Resource> retained = new LinkedHashMap<>();
    private final Map<ResourceKey, Resource> initiallyDesired;
    private final Map<IpAddress, Container> initialOwners;

    private final Set<Subsystem> unread = EnumSet.allOf(Subsystem.class);

    OrphanRetention(Reason reason, List<DesiredResource> desired, DockerState dockerState) {
        this.reason = reason;
        initiallyDesired = byKey(desired);
        initialOwners = dockerState.byAddress();
    }

    Reason reason() {
        return reason;
    }

    /** Each subsystem's orphans are taken from its first successful read. */
    void collectOrphans(Scope scope, List<DesiredResource> desired, Observed observed) {
        Predicate<Resource> retainable =
                resource -> resource.intact() && unread.contains(resource.kind().subsystem());
        Diff.between(scope, desired, observed, resource -> Provenance.unwanted(null)).changes().stream()
                .filter(change -> reason == Reason.DAMAGED_STORE
                        || (change.after() == null && !change.resource().kind().permits()))
                .flatMap(change -> Stream.ofNullable(change.before()))
                .filter(retainable.and(resource -> resource.kind() != Kind.READINESS && resource.kind() != Kind.CUTOFF))
                .forEach(resource -> retained.put(ResourceKey.of(resource), resource));
        if (!retained.isEmpty()) {
            observed.ours().stream()
                    .filter(retainable.and(resource -> resource.kind().isShared()))
                    .forEach(resource -> retained.put(ResourceKey.of(resource), resource));
        }
        unread.retainAll(observed.unreadable().keySet());
    }

    List<DesiredResource> addedTo(List<DesiredResource> desired, DockerState dockerState, @Nullable String container) {
        Map<ResourceKey, Resource> desiredNow = byKey(desired);
        Map<IpAddress, Container> owners = dockerState.byAddress();
        retained.values()
                .removeIf(orphan -> !orphan.containerAddresses().stream()
                        .allMatch(address -> isSameRun(initialOwners.get(address), owners.get(address))));
        retained.keySet()
                .removeIf(key ->
                        !key.kind().isShared() && !Objects.equals(initiallyDesired.get(key), desiredNow.get(key)));
        Provenance provenance = Provenance.of(container, reason.description);
        return Stream.concat(
                        desired.stream().filter(item -> !retained.containsKey(ResourceKey.of(item.resource()))),
                        retained.values().stream().map(orphan -> new DesiredResource(orphan, provenance)))
                .toList();
    }

    private static boolean isSameRun(@Nullable Container then, @Nullable Container now) {
        return then != null && now != null && Objects.equals(then.sandbox(), now.sandbox());
    }

    private static Map<ResourceKey, Resource> byKey(List<DesiredResource> desired) {
        return desired.stream()
                .map(DesiredResource::resource)
                .collect(Collectors.toMap(ResourceKey::of, Function.identity(), (first, second) -> first));
    }
}
