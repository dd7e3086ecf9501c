package dev.netmoor.policies.firewall;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/**
 * Leads the clients that have outbound rules, or are audited, past docker-proxy to one server that has no inbound rules.
 * Otherwise a connection to that server would count as a connection to the host.
 *
 * @param provenance the setting of the first such client on this host
 */
public record DockerProxyBypassPolicy(ResolvedContainer server, Provenance provenance) implements Policy {

    public static void select(Topology topology, Selection selection) {
        FirewallSettings.containersIn(topology).stream()
                .filter(ResolvedContainer::hasOwnNamespace)
                .map(FirewallSettings::new)
                .flatMap(client -> client.firstSetting(Direction.OUTBOUND).or(client::audit).stream())
                .findFirst()
                .ifPresent(provenance -> selection.addForEach(
                        topology.localContainers(
                                server -> !server.dockerForwards().isEmpty()
                                        && !new FirewallSettings(server).drops(Direction.INBOUND)),
                        server -> new DockerProxyBypassPolicy(server, provenance)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        DockerProxyRules.bypass(server, false, provenance, output);
    }
}
