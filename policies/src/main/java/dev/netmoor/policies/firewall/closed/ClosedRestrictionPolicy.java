package dev.netmoor.policies.firewall.closed;

import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.ClosedPort;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;

/** States what the kernel must hold so that {@code host.firewall} closes one container, which is cut off otherwise. */
public record ClosedRestrictionPolicy(ResolvedContainer container, ClosedDirections directions) implements Policy {
    public static void select(Topology topology, Selection selection) {
        ClosedDirections directions = ClosedDirections.of(topology);
        if (!directions.closed().isEmpty()) {
            selection.addForEach(
                    topology.localContainers(ResolvedContainer::hasOwnNamespace),
                    container -> new ClosedRestrictionPolicy(container, directions));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        if (new FirewallSettings(container).audit().isPresent()) {
            return;
        }
        directions.applyingTo(container).forEach((direction, provenance) -> {
            List<Resource> needs = new ArrayList<>();
            for (EndpointAddress address : container.routableAddresses()) {
                needs.add(new HostDefaultDeny(direction, address.family()));
                address.hostDevices().forEach(device -> needs.add(new ContainerBridge(device)));
            }
            if (direction == Direction.INBOUND) {
                ClosedDirections.publicPortsOf(container).forEach(port -> needs.add(new ClosedPort(port.binding())));
            }
            if (!needs.isEmpty()) {
                output.require(new Restriction(provenance, needs, container.cutoffs()));
            }
        });
    }
}
