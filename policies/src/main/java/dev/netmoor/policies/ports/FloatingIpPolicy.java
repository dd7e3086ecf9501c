package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** {@code floating-ip}: puts each address that a container holds on the host, and forwards it to the container. */
public record FloatingIpPolicy(List<FloatingIp> held, DesiredResource.Mode mode) implements Policy {

    public static void select(Topology topology, FloatingIps floatingIps, Selection selection) {
        // While the daemon was down, an address may have expired here and moved to another node.
        ClusterState cluster = topology.inventory().cluster();
        boolean isInDoubt = topology.membership().isPresent()
                && !cluster.current()
                && cluster.findings().standing() == ClusterFindings.Standing.UNKNOWN;
        DesiredResource.Mode mode = isInDoubt ? DesiredResource.Mode.KEEP : DesiredResource.Mode.ENSURE;
        selection.addForEach(
                topology.withSetting(Key.FLOATING_IP),
                container -> new FloatingIpPolicy(floatingIps.heldBy(container), mode));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (FloatingIp floating : held) {
            IpAddress address = floating.address();
            output.add(
                    Scope.HOST,
                    new DesiredResource(
                            new Address(
                                    floating.device(), address, address.family().bits()),
                            floating.provenance(),
                            mode));
            output.addOnHost(new AddressForward(address, floating.target().ip()), floating.provenance());
            DnatSupport.addReturnPath(floating.container(), floating.target(), floating.provenance(), output);
        }
    }
}
