package dev.netmoor.policies.routes;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/** {@code neighbors}: the permanent neighbor entries of one container. */
public record NeighborsPolicy(ResolvedContainer container) implements Policy {

    public static void select(Topology topology, Selection selection) {
        selection.addForEach(topology.withSetting(Key.NEIGHBORS), NeighborsPolicy::new);
    }

    static Neighbor entryOf(Setting.FixedNeighbor setting) {
        return new Neighbor(setting.address(), setting.mac(), setting.device());
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (SourcedSetting<Setting.FixedNeighbor> item : container.settings().all(Setting.FixedNeighbor.class)) {
            Provenance provenance = container.provenance(item);
            container
                    .problemIfNamespaceNotOwn(provenance)
                    .ifPresentOrElse(
                            output::report, () -> output.add(container.sandbox(), entryOf(item.setting()), provenance));
        }
    }
}
