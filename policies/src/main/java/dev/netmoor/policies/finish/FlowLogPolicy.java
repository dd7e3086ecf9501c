package dev.netmoor.policies.finish;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.merge.Contribution;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/**
 * {@code host.flows}: the rules that send the first packet of each connection to the daemon.
 *
 * @param hasFirewall whether the firewall's rules are in use, so that there are drops to log
 */
public record FlowLogPolicy(DesiredResource.Mode mode, boolean hasFirewall) implements Policy {
    public static void select(
            Topology topology, DesiredResource.Mode mode, List<Contribution> tables, Selection selection) {
        if (topology.inventory().policy().host().recordsFlows()) {
            RuleGroup firewall = new RuleGroup(RuleFeature.FIREWALL);
            selection.addForHost(new FlowLogPolicy(
                    mode,
                    tables.stream()
                            .flatMap(contribution -> contribution.result().in(Scope.HOST).stream())
                            .anyMatch(desired -> desired.resource().equals(firewall))));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Provenance provenance = Provenance.of(null, "host.flows");
        output.add(Scope.HOST, new DesiredResource(new Ruleset(Ruleset.Table.FLOWS, true), provenance, mode));
        if (hasFirewall) {
            output.add(Scope.HOST, new DesiredResource(new RuleGroup(RuleFeature.FLOWS), provenance, mode));
        }
    }
}
