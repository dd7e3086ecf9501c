package dev.netmoor.policies.firewall;

import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;

/** The firewall identifies containers by address, so each address that it relies on is bound to its container's veths. */
public final class AntiSpoofing {
    private AntiSpoofing() {}

    /** Stops other containers from using this container's addresses. */
    public static void bindAddresses(ResolvedContainer container, Provenance provenance, PolicyOutput output) {
        List<BridgePort> ports = container.portsOnItsNetworks();
        for (EndpointAddress address : container.routableAddresses()) {
            // A container may answer for any of its addresses on any of its devices.
            ports.forEach(port -> output.addOnHost(new AddressBinding(address.ip(), port.name()), provenance));
            if (!container.portsOn(address.network()).isEmpty()) {
                output.addOnHost(new BoundAddress(address.ip()), provenance);
            }
        }
    }

    /** Also stops this container from using any address but its own. */
    static void securePorts(
            ResolvedContainer container, Direction direction, Provenance provenance, PolicyOutput output) {
        container
                .portsOnItsNetworks()
                .forEach(port -> output.addOnHost(new PortSecurity(direction, port.name()), provenance));
        container.routableAddresses().stream()
                .filter(address -> address.network().bridge() == null)
                .forEach(address -> output.addOnHost(
                        new DeviceSecurity(
                                direction, address.endpoint().vethId().hostEnd()),
                        provenance));
        bindAddresses(container, provenance, output);
        if (container.lacksPorts()) {
            output.report(provenance.pending(
                    ProblemCode.VETH_NOT_FOUND,
                    "netmoor has not found its veth, so its addresses are not bound to it",
                    "if that lasts, restart the container"));
        }
    }
}
