package dev.netmoor.model.resource;

import com.google.common.collect.ImmutableSet;
import com.google.errorprone.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/**
 * Where the kernel or the file system holds one kind of resource.
 *
 * @param table null outside nftables
 * @param ruleGroups the rule groups that an element needs to take full effect
 */
@Immutable
public record Location(Subsystem subsystem, @Nullable Table table, ImmutableSet<RuleFeature> ruleGroups) {
    /** Which of netmoor's tables holds an element. */
    public enum Table {
        INET,
        BRIDGE,
        /** The element is in the bridge table if it is about a bridge port, and otherwise in the inet table. */
        BY_DEVICE,
        /** The element is in the services table for the IP family of its target. */
        BY_TARGET_FAMILY,
        /** The element is in the table in a container's own namespace. */
        CONTAINER
    }

    public Location {
        if ((subsystem == Subsystem.NFTABLES) != (table != null)) {
            throw new IllegalArgumentException("A table must be given for nftables, and for no other subsystem.");
        }
    }

    static Location in(Subsystem subsystem) {
        return new Location(subsystem, null, ImmutableSet.of());
    }

    static Location nftables(Table table, RuleFeature... ruleGroups) {
        return new Location(Subsystem.NFTABLES, table, ImmutableSet.copyOf(ruleGroups));
    }
}
