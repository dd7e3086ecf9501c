package dev.netmoor.policies.finish;

import com.google.common.base.Ascii;
import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.settings.Key;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the rule groups that a container may need at any moment. Loading them only then would lose the race with its start. */
final class ExpectedRestrictions {
    static final Provenance PROVENANCE = Provenance.of(null, "a container that needs it may start");

    private static final Map<Key, RuleFeature> GROUPS = Map.of(
            Key.ALLOW,
            RuleFeature.FIREWALL,
            Key.EGRESS,
            RuleFeature.FIREWALL,
            Key.DENY,
            RuleFeature.FIREWALL,
            Key.ROUTES,
            RuleFeature.ROUTES);

    private static final Map<String, RuleFeature> BY_LABEL = GROUPS.entrySet().stream()
            .collect(Collectors.toUnmodifiableMap(entry -> entry.getKey().label(), Map.Entry::getValue));

    private ExpectedRestrictions() {}

    /** The rules of the policy count, and the labels of the containers that do not run. */
    static Set<RuleFeature> in(Inventory inventory) {
        Stream<RuleFeature> ofPolicy = inventory.policy().containers().stream()
                .flatMap(rule -> rule.settings().keys().stream())
                .flatMap(key -> Stream.ofNullable(GROUPS.get(key)));
        Stream<RuleFeature> ofLabels = inventory.docker().containers().stream()
                .filter(container -> !container.isRunning() && container.networkMode() != Container.NetworkMode.HOST)
                .flatMap(container ->
                        Stream.concat(container.labels().keySet().stream(), container.imageLabels().keySet().stream()))
                .flatMap(label -> Stream.ofNullable(BY_LABEL.get(Ascii.toLowerCase(label))));
        return Stream.concat(ofPolicy, ofLabels).collect(Sets.toImmutableEnumSet());
    }
}
