package dev.netmoor.actuators.nftables;

import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AddressList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A consistent read of one of netmoor's tables.
 *
 * @param shape the fixed parts of the table, in a form that is only for comparing; empty if the table is missing
 * @param features the features whose marker chains the table has
 * @param resources the valid elements
 * @param hasInvalidElements whether the table has elements that netmoor could not have written
 */
record Listing(List<String> shape, Set<RuleFeature> features, List<Resource> resources, boolean hasInvalidElements) {
    static final Listing ABSENT = new Listing(List.of(), Set.of(), List.of(), false);

    Set<String> lists() {
        return resources.stream()
                .filter(AddressList.class::isInstance)
                .map(list -> ((AddressList) list).name())
                .collect(Collectors.toSet());
    }

    boolean exists() {
        return !shape.isEmpty();
    }
}
