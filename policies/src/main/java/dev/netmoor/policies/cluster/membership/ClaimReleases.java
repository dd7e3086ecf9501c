package dev.netmoor.policies.cluster.membership;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Tracks the claims on reserved floating IPs that this node has begun to give up. Until etcd's answer arrives, such a
 * claim still looks active here, although another node may already have taken the address. A container that starts in
 * that time must not rely on the claim.
 */
final class ClaimReleases {
    private final Membership membership;
    private final Set<Lease> earlier;

    ClaimReleases(Membership membership, List<Lease> leases) {
        this.membership = membership;
        this.earlier =
                leases.stream().filter(lease -> lease.key() == Key.FLOATING_IP).collect(Collectors.toSet());
    }

    boolean isUnderWay(ClusterRecord.AddressClaim claim) {
        return isActiveHere(claim) && earlier.contains(leaseOf(claim));
    }

    /**
     * Returns the leases that record the releases under way. While etcd is unreachable no release begins, and the claim
     * is renewed in its place, so that a container which restarts gets its address back.
     *
     * @param claims the claims for the addresses that containers of this node want, by key, to which this method adds
     * @param isReserved whether this node keeps an address for a name
     */
    List<Lease> update(Map<String, ClusterRecord> claims, Predicate<IpAddress> isReserved) {
        List<Lease> underWay = new ArrayList<>();
        for (ClusterRecord.AddressClaim claim : membership.cluster().all(ClusterRecord.AddressClaim.class)) {
            if (isUnderWay(claim)) {
                underWay.add(leaseOf(claim));
            } else if (isActiveHere(claim)
                    && (claim.pool() != null || isReserved.test(claim.address()))
                    && !claims.containsKey(claim.key())) {
                if (membership.cluster().current()) {
                    underWay.add(leaseOf(claim));
                } else {
                    claims.put(claim.key(), claim);
                }
            }
        }
        return underWay;
    }

    private boolean isActiveHere(ClusterRecord.AddressClaim claim) {
        return claim.active() && claim.node().equals(membership.name()) && membership.isAdmitted();
    }

    private static Lease leaseOf(ClusterRecord.AddressClaim claim) {
        return Lease.ofFloatingIp(claim.container(), "releasing " + claim.address());
    }
}
