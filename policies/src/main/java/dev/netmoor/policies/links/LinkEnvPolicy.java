package dev.netmoor.policies.links;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The file with one container's link variables and its {@link IdentityVariables}. Each container with a setting has one. */
public record LinkEnvPolicy(ResolvedContainer client, List<Link> links, IdentityVariables identity) implements Policy {
    public static void select(Topology topology, Links links, Selection selection) {
        String node = IdentityVariables.nodeIn(topology);
        selection.addForEach(
                topology.withAnySetting(),
                client -> new LinkEnvPolicy(
                        client,
                        links.of(client),
                        new IdentityVariables(topology.peers().numberOf(client).orElse(null), node)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Provenance provenance = links.isEmpty()
                ? Provenance.of(client.name(), "its settings")
                : links.get(0).provenance();
        if (client.sandbox().ownDev()) {
            Map<String, String> variables = new HashMap<>(identity.of(client));
            links.forEach(link -> LinkVariables.of(link).forEach(variables::putIfAbsent));
            output.add(client.sandbox(), new EnvFile(variables, true), provenance);
        } else if (!links.isEmpty()) {
            output.report(provenance.notice(
                    ProblemCode.FILE_NOT_OWN,
                    "its /dev is not its own, so it gets no /dev/netmoor/env",
                    "mount single devices, not all of /dev"));
        }
    }
}
