package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.stream.Stream;

/**
 * The floating IPs that this host's containers hold.
 *
 * @param lastingLeases the leases that depend on no running container, such as the reservations from pools
 * @param clusterClaims the records by which this host claims floating IPs in etcd
 */
public record FloatingIps(List<FloatingIp> held, List<Lease> lastingLeases, List<ClusterRecord> clusterClaims) {
    public static final FloatingIps NONE = new FloatingIps(List.of(), List.of(), List.of());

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
        Stream<Lease> holders = held.stream()
                .map(floating -> Lease.ofAddress(
                        floating.container().name(),
                        Key.FLOATING_IP,
                        floating.address(),
                        floating.container().runId()));
        return Stream.concat(holders, lastingLeases.stream()).toList();
    }
}
