package dev.netmoor.policies.ports;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code publish}: forwards the host's ports that one container was granted. */
public record PublishPolicy(ResolvedContainer container, List<PortGrant> grants) implements Policy {

    public static void select(Topology topology, PortGrants grants, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.PUBLISH), container -> new PublishPolicy(container, grants.of(container)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        List<Forward> forwards = new ArrayList<>();
        grants.forEach(grant -> forwards.addAll(grant.forwardsTo(container)));
        Map<IpAddress, Forward> firstOnAddress = new LinkedHashMap<>();
        for (Forward forward : forwards) {
            firstOnAddress.putIfAbsent(forward.rule().from().address(), forward);
        }
        DockerRanges.rejoinedIn(forwards).forEach(forward -> output.addOnHost(forward.rule(), forward.provenance()));
        firstOnAddress.forEach((address, forward) -> {
            DnatSupport.addLoopback(address, forward.target(), forward.provenance(), output);
            DnatSupport.addReturnPath(container, forward.target(), forward.provenance(), output);
        });
    }
}
