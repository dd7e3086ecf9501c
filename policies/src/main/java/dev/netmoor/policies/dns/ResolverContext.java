package dev.netmoor.policies.dns;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link ResolverRestriction} depends on besides the container.
 *
 * @param closedOutbound the place of {@code outbound: closed}, or null if outbound traffic is open
 * @param networksWithHostLookups the IDs of the networks on which dockerd asks every name server from the host
 */
public record ResolverContext(@Nullable String closedOutbound, Set<String> networksWithHostLookups) {
    /** Earlier versions ask only a server on the host's loopback from the host. */
    private static final int FIRST_TO_ASK_FROM_HOST = 28;

    public static ResolverContext of(Inventory inventory) {
        return new ResolverContext(
                inventory.policy().host().closedOutbound(),
                inventory.docker().networks().stream()
                        .filter(network -> inventory.docker().majorVersion() >= FIRST_TO_ASK_FROM_HOST)
                        .filter(DockerNames::hasResolver)
                        .map(Network::id)
                        .collect(Collectors.toSet()));
    }

    /** Keeps only what concerns this container, so that a change to another network evaluates no policy again. */
    ResolverContext of(Container container) {
        return new ResolverContext(
                closedOutbound,
                container.endpoints().stream()
                        .map(Endpoint::networkId)
                        .filter(networksWithHostLookups::contains)
                        .collect(Collectors.toSet()));
    }

    /** Returns the containers that can have a restriction. */
    List<ResolvedContainer> candidatesIn(Topology topology) {
        return closedOutbound != null
                ? topology.localContainers()
                : topology.withSetting(Key.EGRESS, Key.DENY, Key.FIREWALL, Key.ROUTES);
    }

    boolean dockerdAsksFromHost(Container container) {
        return !of(container).networksWithHostLookups.isEmpty();
    }
}
