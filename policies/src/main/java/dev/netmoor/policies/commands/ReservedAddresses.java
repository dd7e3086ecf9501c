package dev.netmoor.policies.commands;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The addresses from pools that one container name has, which {@code unfloat} releases.
 *
 * @param leased those that this host keeps
 * @param claims those that etcd has, from any node
 */
record ReservedAddresses(List<Reservation> leased, List<ClusterRecord.AddressClaim> claims, String ownNode) {
    static ReservedAddresses of(String container, Inventory inventory) {
        return new ReservedAddresses(
                Reservation.allIn(inventory.leases()).stream()
                        .filter(reservation -> reservation.container().equals(container))
                        .toList(),
                inventory.cluster().all(ClusterRecord.AddressClaim.class).stream()
                        .filter(claim ->
                                claim.pool() != null && claim.container().equals(container))
                        .toList(),
                Membership.of(inventory).map(Membership::name).orElse(""));
    }

    boolean exist() {
        return !leased.isEmpty() || !claims.isEmpty();
    }

    /** An argument names a pool either by its name, or by an address that is reserved from it. */
    Optional<String> poolNamedBy(Setting argument) {
        if (argument instanceof Setting.PooledIp pooled) {
            return Optional.of(pooled.pool());
        }
        return Stream.concat(leased.stream(), claims.stream().flatMap(claim -> Reservation.of(claim).stream()))
                .filter(reservation -> argument instanceof Setting.FloatingIp floating
                        && floating.address().equals(reservation.address()))
                .map(Reservation::pool)
                .findFirst();
    }

    List<Lease> leasesIn(String pool) {
        return leased.stream()
                .filter(reservation -> reservation.pool().equals(pool))
                .map(Reservation::lease)
                .toList();
    }

    Optional<String> nodeThatKeeps(String pool) {
        return claims.stream()
                .filter(claim -> pool.equals(claim.pool()) && !claim.node().equals(ownNode))
                .map(ClusterRecord.AddressClaim::node)
                .findFirst();
    }
}
