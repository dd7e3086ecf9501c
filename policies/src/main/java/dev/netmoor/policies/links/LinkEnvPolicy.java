package dev.netmoor.policies.links;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code links} and {@code share-env}: the file with one container's link variables. */
public record LinkEnvPolicy(ResolvedContainer client, List<Link> links) implements Policy {

    public static void select(Topology topology, Links links, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.LINKS, Key.DOCKER_LINKS),
                client -> new LinkEnvPolicy(client, links.of(client)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        if (links.isEmpty()) {
            return;
        }
        Provenance provenance = links.get(0).provenance();
        if (!client.sandbox().ownDev()) {
            output.report(provenance.notice(
                    ProblemCode.FILE_NOT_OWN,
                    "its /dev is not its own, so it gets no /dev/netmoor/env",
                    "mount single devices, not all of /dev"));
            return;
        }
        Map<String, String> variables = new HashMap<>();
        links.forEach(link -> LinkVariables.of(link).forEach(variables::putIfAbsent));
        output.add(client.sandbox(), new EnvFile(variables, true), provenance);
    }
}
