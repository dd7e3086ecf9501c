package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.Topology;

/**
 * Keeps an internal network of Docker's closed when netmoor gives one of its containers a route out. Docker lets
 * whatever has a route into its routed networks, unless the internal network happens to be the younger of the two.
 */
public record InternalIsolation(Topology topology, PolicyOutput output) {
    public void wishFor(Topology.EndpointAddress seat, Provenance cause) {
        Network network = seat.network();
        Family family = seat.address().family();
        DockerState engine = topology.inventory().docker();
        String bridge = network.bridge();
        if (bridge != null
                && network.internal()
                && !network.isNetmoorNetwork()
                && engine.networks().stream()
                        .anyMatch(other -> other.gatewayModes().in(family, engine) == GatewayModes.Mode.ROUTED)) {
            IsolationRule.around(true, network.icc(), bridge, family)
                    .forEach(fence -> output.add(Scope.HOST, fence, cause));
        }
    }
}
