package dev.netmoor.policies.routes;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/** {@code neighbors} and {@code host.neighbors}. */
public record NeighborsPolicy(Topology topology, PolicyOutput output) {
    public void wish() {
        for (SourcedSetting<Setting.FixedNeighbor> item :
                topology.inventory().policy().host().settings().all(Setting.FixedNeighbor.class)) {
            output.add(Scope.HOST, neighbor(item.setting()), Provenance.ofSetting(null, item));
        }
        for (ResolvedContainer member : topology.withSetting(Key.NEIGHBORS)) {
            for (SourcedSetting<Setting.FixedNeighbor> item : member.settings().all(Setting.FixedNeighbor.class)) {
                Provenance cause = member.cause(item);
                member.lacksOwnNetwork(cause)
                        .ifPresentOrElse(
                                output::report, () -> output.add(member.sandbox(), neighbor(item.setting()), cause));
            }
        }
    }

    private static Neighbor neighbor(Setting.FixedNeighbor setting) {
        return new Neighbor(setting.address(), setting.mac(), setting.device());
    }
}
