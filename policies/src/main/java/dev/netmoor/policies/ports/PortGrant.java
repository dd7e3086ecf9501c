package dev.netmoor.policies.ports;

import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;

/** The host's ports that a claim is given. */
public record PortGrant(PortClaim claim, PortRange ports) {

    Ports hostPorts() {
        return new Ports(claim.publish().containerPorts().protocol(), ports);
    }

    Lease lease() {
        return new Lease(
                claim.claimant().name(),
                Key.PUBLISH,
                claim.publish().toString(),
                ports,
                claim.claimant().runId());
    }

    /** The kernel can map a range only to the same numbers, so any other range becomes a forward for each port. */
    List<Forward> forwardsTo(ResolvedContainer server) {
        Ports containerPorts = claim.publish().containerPorts();
        int step = ports.equals(containerPorts.range()) ? ports.size() : 1;
        Provenance provenance = claim.provenance();
        List<Forward> forwards = new ArrayList<>();
        for (Family family : claim.families()) {
            EndpointAddress target = server.dnatTarget(family).orElseThrow();
            for (int offset = 0; offset < ports.size(); offset += step) {
                Binding from = new Binding(
                        claim.hostAddress(family), new Ports(containerPorts.protocol(), part(ports, offset, step)));
                PortForward rule = new PortForward(from, target.ip(), part(containerPorts.range(), offset, step));
                forwards.add(new Forward(rule, server, target, provenance, false));
            }
        }
        return forwards;
    }

    private static PortRange part(PortRange range, int offset, int size) {
        return new PortRange(range.first() + offset, range.first() + offset + size - 1);
    }
}
