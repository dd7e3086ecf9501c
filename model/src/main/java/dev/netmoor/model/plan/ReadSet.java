package dev.netmoor.model.plan;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Subsystem;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Set;

/**
 * The part of a scope that a pass reads and compares.
 *
 * @param whole the subsystems that are read in full
 * @param places the keys to read in other subsystems, each with the resources that had or should have that key
 */
public record ReadSet(Set<Subsystem> whole, ListMultimap<ResourceKey, Resource> places) {
    public static final ReadSet ALL = new ReadSet(EnumSet.allOf(Subsystem.class), ImmutableListMultimap.of());

    /** Changing a device or an address can delete resources in these subsystems without a notification. */
    public static final Set<Subsystem> ON_DEVICES = Sets.immutableEnumSet(
            Subsystem.DEVICES,
            Subsystem.ADDRESSES,
            Subsystem.OPTIONS,
            Subsystem.SYSCTLS,
            Subsystem.WIREGUARD,
            Subsystem.FDB,
            Subsystem.NEIGHBORS,
            Subsystem.ROUTES);

    public ReadSet {
        whole = Sets.immutableEnumSet(whole);
    }

    /** Returns the smallest read set that covers these subsystems and suffices to change these resources. */
    public static ReadSet on(Set<Subsystem> subsystems, Collection<Resource> resources) {
        Set<Subsystem> whole = EnumSet.noneOf(Subsystem.class);
        whole.addAll(subsystems);
        resources.forEach(resource -> whole.addAll(readWholeFor(resource.kind())));
        return new ReadSet(
                whole,
                Multimaps.index(
                        resources.stream()
                                .filter(resource ->
                                        !whole.contains(resource.kind().subsystem()))
                                .iterator(),
                        ResourceKey::of));
    }

    private static Set<Subsystem> readWholeFor(Kind kind) {
        return switch (kind.subsystem()) {
            case DEVICES, ADDRESSES, SYSCTLS -> ON_DEVICES;
            case IPTABLES, CUTOFFS, FILES, FIREWALLD, READINESS -> Set.of(kind.subsystem());
            case NFTABLES -> kind == Kind.RULESET ? Set.of(Subsystem.NFTABLES) : Set.of();
            case OPTIONS, WIREGUARD, FDB, NEIGHBORS, ROUTES -> Set.of();
        };
    }

    public boolean covers(Resource resource) {
        return whole.contains(resource.kind().subsystem()) || places.containsKey(ResourceKey.of(resource));
    }

    /** Returns the resources whose keys are to be read, for each subsystem that is not read in full. */
    public ListMultimap<Subsystem, Resource> subjects() {
        return Multimaps.index(places.values(), resource -> resource.kind().subsystem());
    }
}
