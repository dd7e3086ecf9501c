package dev.netmoor.reconciler.loop;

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
 * What a scope held when its desired state came into doubt. A forgotten live command or a failing policy may have made
 * it, so it stays until the doubt ends, a setting takes its place, or the container that it leads to ends.
 */
final class OrphanRetention {
    enum Doubt {
        DAMAGED_STORE("kept from before the store was damaged"),
        FAILED_POLICY("kept while a part of netmoor fails");

        private final String cause;

        Doubt(String cause) {
            this.cause = cause;
        }
    }

    private final Doubt doubt;
    private final Map<ResourceKey, Resource> heirlooms = new LinkedHashMap<>();
    private final Map<ResourceKey, Resource> wantedAtFirst;
    private final Map<IpAddress, Container> ownersAtFirst;

    private final Set<Subsystem> unread = EnumSet.allOf(Subsystem.class);

    OrphanRetention(Doubt doubt, List<DesiredResource> wanted, DockerState engine) {
        this.doubt = doubt;
        wantedAtFirst = bySlot(wanted);
        ownersAtFirst = engine.byAddress();
    }

    Doubt doubt() {
        return doubt;
    }

    /** Each subsystem counts as it is when it can first be read. */
    void takeStock(Scope scope, List<DesiredResource> wanted, Observed observed) {
        Predicate<Resource> inheritable =
                resource -> resource.intact() && unread.contains(resource.kind().subsystem());
        Diff.between(scope, wanted, observed, resource -> Provenance.unwanted(null)).changes().stream()
                .filter(change -> doubt == Doubt.DAMAGED_STORE
                        || (change.after() == null && !change.resource().kind().permits()))
                .flatMap(change -> Stream.ofNullable(change.before()))
                .filter(inheritable.and(
                        resource -> resource.kind() != Kind.READINESS && resource.kind() != Kind.CUTOFF))
                .forEach(resource -> heirlooms.put(ResourceKey.of(resource), resource));
        if (!heirlooms.isEmpty()) {
            observed.ours().stream()
                    .filter(inheritable.and(resource -> resource.kind().isShared()))
                    .forEach(resource -> heirlooms.put(ResourceKey.of(resource), resource));
        }
        unread.retainAll(observed.unreadable().keySet());
    }

    List<DesiredResource> addedTo(List<DesiredResource> wanted, DockerState engine, @Nullable String container) {
        Map<ResourceKey, Resource> wantedNow = bySlot(wanted);
        Map<IpAddress, Container> owners = engine.byAddress();
        heirlooms
                .values()
                .removeIf(heirloom -> !heirloom.containerAddresses().stream()
                        .allMatch(address -> isSameRun(ownersAtFirst.get(address), owners.get(address))));
        heirlooms
                .keySet()
                .removeIf(slot ->
                        !slot.kind().isShared() && !Objects.equals(wantedAtFirst.get(slot), wantedNow.get(slot)));
        Provenance cause = Provenance.of(container, doubt.cause);
        return Stream.concat(
                        wanted.stream().filter(item -> !heirlooms.containsKey(ResourceKey.of(item.resource()))),
                        heirlooms.values().stream().map(heirloom -> new DesiredResource(heirloom, cause)))
                .toList();
    }

    private static boolean isSameRun(@Nullable Container then, @Nullable Container now) {
        return then != null && now != null && Objects.equals(then.sandbox(), now.sandbox());
    }

    private static Map<ResourceKey, Resource> bySlot(List<DesiredResource> wanted) {
        return wanted.stream()
                .map(DesiredResource::resource)
                .collect(Collectors.toMap(ResourceKey::of, Function.identity(), (first, second) -> first));
    }
}
