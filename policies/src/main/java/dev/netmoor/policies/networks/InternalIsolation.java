package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.EndpointAddress;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps an internal network of Docker's closed when netmoor gives one of its containers a route out. Docker lets
 * whatever has a route into its routed networks, unless the internal network happens to be the newer of the two.
 *
 * @param routedFamilies the families in which some network of Docker's has the gateway mode {@code routed}
 */
public record InternalIsolation(Set<Family> routedFamilies) {
    public static InternalIsolation of(DockerState docker) {
        return new InternalIsolation(Stream.of(Family.values())
                .filter(family -> docker.networks().stream()
                        .anyMatch(network -> network.gatewayModes().in(family, docker) == GatewayModes.Mode.ROUTED))
                .collect(Collectors.toSet()));
    }

    /** Isolates a bridge of Docker's with netmoor's own rules, in the way that the network's options ask for. */
    public static void isolateBridge(Network network, Family family, Provenance provenance, PolicyOutput output) {
        IsolationRule.around(network.internal(), network.icc(), requireNonNull(network.bridge()), family)
                .forEach(rule -> output.addOnHost(rule, provenance));
    }

    public void addFor(EndpointAddress address, Provenance provenance, PolicyOutput output) {
        Network network = address.network();
        if (network.bridge() != null
                && network.internal()
                && !network.isNetmoorNetwork()
                && routedFamilies.contains(address.family())) {
            isolateBridge(network, address.family(), provenance, output);
        }
    }
}
