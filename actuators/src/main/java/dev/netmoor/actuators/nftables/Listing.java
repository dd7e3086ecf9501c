package dev.netmoor.actuators.nftables;

import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import java.util.List;
import java.util.Set;

/**
 * One of our tables as it was at one moment.
 *
 * @param shape all that is fixed in it, in a form that serves only for comparing; empty if there is no such table
 * @param features those whose rules it says that it has
 * @param resources its valid elements
 * @param hasStrays whether it has elements that we could not have written
 */
record Listing(List<String> shape, Set<RuleFeature> features, List<Resource> resources, boolean hasStrays) {
    static final Listing ABSENT = new Listing(List.of(), Set.of(), List.of(), false);

    boolean exists() {
        return !shape.isEmpty();
    }
}
