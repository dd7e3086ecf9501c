package dev.netmoor.policies.links;

import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The environment variables that tell a container who it is.
 *
 * @param number its number, if it is a member of a service
 * @param node the host's name, if the host is in a cluster
 */
public record IdentityVariables(
        @Nullable Integer number, @Nullable String node) {
    /** Returns no variables for a container without settings. The container must be from this topology. */
    public static Map<String, String> of(ResolvedContainer container, Topology topology) {
        return container.settings().isEmpty()
                ? Map.of()
                : new IdentityVariables(topology.peers().numberOf(container).orElse(null), nodeIn(topology))
                        .of(container);
    }

    static @Nullable String nodeIn(Topology topology) {
        return topology.membership().map(Membership::name).orElse(null);
    }

    Map<String, String> of(ResolvedContainer container) {
        Map<String, String> variables = new HashMap<>();
        variables.put("NETMOOR_CONTAINER", container.name());
        container.service().ifPresent(service -> variables.put("NETMOOR_SERVICE", service));
        Optional.ofNullable(number).ifPresent(own -> variables.put("NETMOOR_NUMBER", own.toString()));
        Optional.ofNullable(node).ifPresent(name -> variables.put("NETMOOR_NODE", name));
        return variables;
    }
}
