package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;

/**
 * The floating IPs that this host's containers hold.
 *
 * @param clusterClaims the records by which this host claims floating IPs in etcd
 */
public record FloatingIps(List<FloatingIp> held, List<ClusterRecord> clusterClaims) {
    public static final FloatingIps NONE = new FloatingIps(List.of(), List.of());

    public boolean holds(IpAddress address) {
        return held.stream().anyMatch(floating -> floating.address().equals(address));
    }

    List<FloatingIp> heldBy(ResolvedContainer container) {
        return held.stream()
                .filter(floating -> floating.container().name().equals(container.name()))
                .toList();
    }

    /** A floating IP counts as an address of the host, even before it is on a device. */
    boolean hostLacks(IpAddress address, HostFacts host) {
        return host.lacks(address) && !holds(address);
    }

    public List<Lease> leases() {
        return held.stream()
                .map(floating -> Lease.ofAddress(
                        floating.container().name(),
                        Key.FLOATING_IP,
                        floating.address(),
                        floating.container().runId()))
                .toList();
    }
}
