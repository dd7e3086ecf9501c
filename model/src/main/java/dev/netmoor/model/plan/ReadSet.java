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
import java.util.List;
import java.util.Set;

/**
 * The part of a scope that is read and compared.
 *
 * @param whole the subsystems of which it has everything
 * @param places in the other subsystems, each with the resources that were or should be there
 */
public record ReadSet(Set<Subsystem> whole, ListMultimap<ResourceKey, Resource> places) {
    public static final ReadSet ALL = new ReadSet(EnumSet.allOf(Subsystem.class), ImmutableListMultimap.of());

    /** A change to a device or an address can take any of these along in silence. */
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

    /** The least that shows these subsystems, and what a change to these resources has to know. */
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
            case IPTABLES, CUTOFFS, FILES, READINESS -> Set.of(kind.subsystem());
            case NFTABLES -> kind == Kind.RULESET ? Set.of(Subsystem.NFTABLES) : Set.of();
            case OPTIONS, WIREGUARD, FDB, NEIGHBORS, ROUTES -> Set.of();
        };
    }

    public boolean covers(Resource resource) {
        return whole.contains(resource.kind().subsystem()) || places.containsKey(ResourceKey.of(resource));
    }

    /** The resources whose places it has, in a subsystem of which it does not have everything. */
    public List<Resource> subjectsIn(Subsystem subsystem) {
        return places.values().stream()
                .filter(resource -> resource.kind().subsystem() == subsystem)
                .toList();
    }
}
