package dev.netmoor.policies.links;

import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.Map;

/** The environment variables that tell a container who it is. */
public final class IdentityVariables {
    private IdentityVariables() {}

    /**
     * Returns no variables for a container without settings. Only a member of a service has a service and a number, and
     * only a host in a cluster has a node name.
     *
     * @param topology the topology that the container is from
     */
    public static Map<String, String> of(ResolvedContainer container, Topology topology) {
        if (container.settings().isEmpty()) {
            return Map.of();
        }
        Map<String, String> variables = new HashMap<>();
        variables.put("NETMOOR_CONTAINER", container.name());
        container.service().ifPresent(service -> variables.put("NETMOOR_SERVICE", service));
        topology.peers().numberOf(container).ifPresent(number -> variables.put("NETMOOR_NUMBER", number.toString()));
        topology.membership().ifPresent(membership -> variables.put("NETMOOR_NODE", membership.name()));
        return variables;
    }
}
