package dev.netmoor.model.inventory;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import java.util.List;
import java.util.Optional;

/**
 * An address from a pool of floating IPs that is kept for a container's name, whether or not such a container exists.
 * It is stored as a {@link Lease} whose item is "@POOL ADDRESS".
 */
public record Reservation(String container, String pool, IpAddress address) {
    public static List<Reservation> allIn(List<Lease> leases) {
        return Leases.withKey(leases, Key.FLOATING_IP).stream()
                .filter(lease -> lease.item().startsWith("@"))
                .map(lease -> {
                    int space = lease.item().indexOf(' ');
                    return new Reservation(
                            lease.container(),
                            lease.item().substring(1, space),
                            IpAddress.parse(lease.item().substring(space + 1)));
                })
                .toList();
    }

    /** Returns nothing for a claim on an address that is from no pool. */
    public static Optional<Reservation> of(ClusterRecord.AddressClaim claim) {
        return Optional.ofNullable(claim.pool()).map(pool -> new Reservation(claim.container(), pool, claim.address()));
    }

    public Lease lease() {
        return Lease.ofFloatingIp(container, "@" + pool + " " + address);
    }
}
