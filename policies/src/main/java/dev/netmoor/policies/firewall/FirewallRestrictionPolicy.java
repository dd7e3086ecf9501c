package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DenyFilter;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.PortSecurity;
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

/**
 * States what the kernel must hold for one container's {@code allow}, {@code egress} and {@code deny}. It is independent of
 * {@link FirewallPolicy}, so that the container is cut off if that policy fails.
 */
public record FirewallRestrictionPolicy(ResolvedContainer container) implements Policy {

    public static void select(Topology topology, Selection selection) {
        selection.addForEach(FirewallSettings.containersIn(topology), FirewallRestrictionPolicy::new);
    }

    @Override
    public void evaluate(PolicyOutput output) {
        FirewallSettings settings = new FirewallSettings(container);
        if (!container.hasOwnNamespace() || settings.audit().isPresent()) {
            return;
        }
        for (Direction direction : Direction.values()) {
            settings.defaultDeny(direction)
                    .ifPresent(provenance -> output.require(restrictionOf(direction, provenance)));
            settings.denies(direction).stream()
                    .map(container::provenance)
                    .distinct()
                    .forEach(provenance -> output.require(new Restriction(
                            provenance,
                            container.routableAddresses().stream()
                                    .<Resource>map(address -> new DenyFilter(direction, address.ip()))
                                    .toList(),
                            container.cutoffs())));
        }
    }

    private Restriction restrictionOf(Direction direction, Provenance provenance) {
        List<Resource> needs = new ArrayList<>();
        List<Cutoff> cutoffs = new ArrayList<>();
        for (EndpointAddress address : container.routableAddresses()) {
            needs.add(new DefaultDeny(direction, address.ip()));
            address.hostDevices().forEach(device -> needs.add(new ContainerBridge(device)));
            if (address.network().bridge() == null) {
                needs.add(new DeviceSecurity(
                        direction, address.endpoint().vethId().hostEnd()));
            }
            cutoffs.add(Cutoff.of(address.ip()));
        }
        for (BridgePort port : container.portsOnItsNetworks()) {
            needs.add(new PortSecurity(direction, port.name()));
            cutoffs.add(Cutoff.ofPort(port.name()));
        }
        return new Restriction(provenance, needs, cutoffs);
    }
}
