package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;

/**
 * Ports of the host that lead to a container, for a {@code publish} item, a floating IP or a service.
 *
 * @param isVirtual whether the front is a virtual IP, which other machines cannot reach
 */
public record Forward(
        PortForward rule, ResolvedContainer server, EndpointAddress target, Provenance provenance, boolean isVirtual) {

    Ports targetPorts() {
        return new Ports(rule.from().ports().protocol(), rule.targetPorts());
    }
}
