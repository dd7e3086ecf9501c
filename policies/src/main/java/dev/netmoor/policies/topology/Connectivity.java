package dev.netmoor.policies.topology;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a container is connected.
 *
 * @param namespaceOwner the other container whose network namespace it uses, if any
 * @param networks the networks on which the container itself has an endpoint
 * @param addresses the addresses in its namespace: IPv4 first, and within a family the one with the default route first
 * @param ports the host's ends of the veths in its namespace that are on a bridge
 * @param portsAreKnown false if the host's bridge ports have not been read, as in a dry run on an empty host
 * @param dockerForwards the ports that Docker publishes for it with DNAT
 */
public record Connectivity(
        @Nullable ResolvedContainer namespaceOwner,
        List<Network> networks,
        List<EndpointAddress> addresses,
        List<BridgePort> ports,
        boolean portsAreKnown,
        List<PortForward> dockerForwards) {
    /** A container has this value until the last step of the resolve stage. */
    public static final Connectivity UNRESOLVED =
            new Connectivity(null, List.of(), List.of(), List.of(), false, List.of());
}
