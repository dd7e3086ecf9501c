package dev.netmoor.model.resource;

import com.google.common.collect.ImmutableSet;
import com.google.errorprone.annotations.Immutable;
import org.jspecify.annotations.Nullable;

/**
 * Where the kernel or the file system holds one kind of resource.
 *
 * @param table null outside nftables
 * @param ruleGroups the rule groups without which an element would have no effect, or only a part of it
 */
@Immutable
public record Location(Subsystem subsystem, @Nullable Table table, ImmutableSet<RuleFeature> ruleGroups) {
    /** Which of netmoor's tables holds an element. */
    public enum Table {
        INET,
        BRIDGE,
        /** The bridge table if the element is about a bridge port, or else the inet table. */
        BY_DEVICE,
        /** The services table for the IP family of the element's target. */
        BY_TARGET_FAMILY,
        /** The table in a container's own namespace. */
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
