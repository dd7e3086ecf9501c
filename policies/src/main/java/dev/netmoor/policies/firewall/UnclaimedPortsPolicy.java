package dev.netmoor.policies.firewall;

import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** Closes the {@link UnclaimedPorts} among which the veth of a container with a firewall may be. */
public record UnclaimedPortsPolicy(ResolvedContainer container, List<BridgePort> unclaimed) implements Policy {

    public static void select(Topology topology, Selection selection) {
        List<BridgePort> unclaimed = UnclaimedPorts.on(topology.inventory().host());
        if (!unclaimed.isEmpty()) {
            selection.addForEach(
                    FirewallSettings.containersIn(topology),
                    container -> new UnclaimedPortsPolicy(container, unclaimed));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        FirewallSettings settings = new FirewallSettings(container);
        for (UnclaimedPorts ports : UnclaimedPorts.mayHide(container, unclaimed)) {
            for (Direction direction : Direction.values()) {
                settings.defaultDeny(direction)
                        .filter(provenance -> settings.limitsAddresses(direction))
                        .ifPresent(provenance -> ports.close(direction, provenance, output));
            }
        }
    }
}
