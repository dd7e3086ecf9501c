package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;

/**
 * The ports of one bridge that no container is known to own. If a container's veth cannot be found, it is among these,
 * and the container could evade its firewall or its routes by taking another address. So netmoor secures all of these
 * ports. They pass nothing, because no address is bound to them.
 */
public record UnclaimedPorts(Network network, List<String> ports) {

    /** Returns the unclaimed ports of each network on which the container has no known port. */
    public static List<UnclaimedPorts> mayHide(ResolvedContainer container, List<BridgePort> unclaimed) {
        return container.routableAddresses().stream()
                .map(EndpointAddress::network)
                .filter(network -> container.docker().isRunning()
                        && container.portsOn(network).isEmpty())
                .distinct()
                .map(network -> new UnclaimedPorts(
                        network,
                        unclaimed.stream()
                                .filter(port -> port.bridge().equals(network.bridge()))
                                .map(BridgePort::name)
                                .toList()))
                .filter(found -> !found.ports().isEmpty())
                .toList();
    }

    public static List<BridgePort> on(HostFacts host) {
        return host.bridgePorts().stream().filter(BridgePort::isUnclaimed).toList();
    }

    public void close(Direction direction, Provenance provenance, PolicyOutput output) {
        List<Resource> rules = ports.stream()
                .<Resource>map(port -> new PortSecurity(direction, port))
                .toList();
        rules.forEach(rule -> output.addOnHost(rule, provenance));
        output.require(new Restriction(
                provenance, rules, ports.stream().map(Cutoff::ofPort).toList()));
        output.report(provenance.error(
                ProblemCode.VETH_NOT_FOUND,
                "netmoor cannot tell which veth is its own on the network " + network.name()
                        + ", so each one there that has no known owner is closed: "
                        + Text.printable(String.join(", ", ports)),
                "keep its first process and its devices in the network namespace that Docker made,"
                        + " and run netmoor in the host's PID namespace"));
    }
}
