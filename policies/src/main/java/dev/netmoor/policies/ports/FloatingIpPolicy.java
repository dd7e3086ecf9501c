package dev.netmoor.policies.ports;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** {@code floating-ip}: puts each address that a container holds on the host, and forwards it to the container. */
public record FloatingIpPolicy(List<FloatingIp> held) implements Policy {

    public static void select(Topology topology, FloatingIps floatingIps, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.FLOATING_IP),
                container -> new FloatingIpPolicy(floatingIps.heldBy(container)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (FloatingIp floating : held) {
            IpAddress address = floating.address();
            output.addOnHost(
                    new Address(floating.device(), address, address.family().bits()), floating.provenance());
            output.addOnHost(new AddressForward(address, floating.target().ip()), floating.provenance());
            DnatSupport.addReturnPath(floating.container(), floating.target(), floating.provenance(), output);
        }
    }
}
