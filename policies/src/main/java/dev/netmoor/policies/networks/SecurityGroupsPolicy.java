package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/** Reports {@code security-groups} on a container that has no Neutron port. The daemon applies it to those that have one. */
public record SecurityGroupsPolicy(ResolvedContainer container) implements Policy {
    public static void select(Topology topology, Selection selection) {
        selection.addForEach(topology.withSetting(Key.SECURITY_GROUPS), SecurityGroupsPolicy::new);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        if (container.networks().stream().noneMatch(network -> network.is(DriverConfig.Type.NEUTRON))) {
            container
                    .provenance(Key.SECURITY_GROUPS)
                    .ifPresent(setting -> output.report(setting.error(
                            ProblemCode.NETWORK_UNSUPPORTED,
                            "the container is on no neutron network, so no security group applies",
                            "connect it to one, or use allow")));
        }
    }
}
