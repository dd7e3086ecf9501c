package dev.netmoor.policies.firewall;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/**
 * Leads clients that have {@code egress} past docker-proxy to one server that has no {@code allow}. Otherwise
 * {@code egress} would treat a connection to that server as a connection to the host.
 *
 * @param provenance the first {@code egress} on this host
 */
public record DockerProxyBypassPolicy(ResolvedContainer server, Provenance provenance) implements Policy {

    public static void select(Topology topology, Selection selection) {
        topology.withSetting(Key.EGRESS).stream()
                .filter(ResolvedContainer::hasOwnNamespace)
                .findFirst()
                .flatMap(client -> client.provenance(Key.EGRESS))
                .ifPresent(provenance -> selection.addForEach(
                        topology.localContainers(
                                server -> !server.dockerForwards().isEmpty()
                                        && !server.keys().contains(Key.ALLOW)),
                        server -> new DockerProxyBypassPolicy(server, provenance)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        DockerProxyRules.bypass(server, false, provenance, output);
    }
}
