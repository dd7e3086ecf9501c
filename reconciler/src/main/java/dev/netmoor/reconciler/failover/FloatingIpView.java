package dev.netmoor.reconciler.failover;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Who holds and who wants the cluster's floating IPs, as one node last read it.
 *
 * @param nodes the other nodes, by their addresses
 * @param alive the names of the other nodes that are alive
 * @param rivals the live nodes that stand by for an address of this one
 * @param contested the addresses of this node for which a live node stands by
 */
record FloatingIpView(
        Map<IpAddress, String> nodes,
        Set<String> alive,
        boolean holdsAny,
        Set<String> rivals,
        Set<IpAddress> contested) {
    /** Returns nothing if no node of the cluster holds a floating IP. */
    static Optional<FloatingIpView> of(Membership membership) {
        ClusterState cluster = membership.cluster();
        List<ClusterRecord.AddressClaim> claims = cluster.all(ClusterRecord.AddressClaim.class).stream()
                .filter(claim -> claim.network().isEmpty() && claim.active())
                .toList();
        if (claims.isEmpty()) {
            return Optional.empty();
        }
        Set<IpAddress> held = claims.stream()
                .filter(claim -> claim.node().equals(membership.name()))
                .map(ClusterRecord.AddressClaim::address)
                .collect(Collectors.toSet());
        Map<IpAddress, String> nodes = new HashMap<>();
        Set<String> alive = new HashSet<>();
        for (ClusterRecord.Node node : cluster.all(ClusterRecord.Node.class)) {
            if (!node.node().equals(membership.name())) {
                node.address(Family.IPV4).ifPresent(address -> nodes.put(address, node.node()));
                if (cluster.isAlive(node.node())) {
                    alive.add(node.node());
                }
            }
        }
        List<ClusterRecord.Standby> standbys = cluster.all(ClusterRecord.Standby.class).stream()
                .filter(standby -> held.contains(standby.address()) && alive.contains(standby.node()))
                .toList();
        return Optional.of(new FloatingIpView(
                nodes,
                alive,
                !held.isEmpty(),
                standbys.stream().map(ClusterRecord.Standby::node).collect(Collectors.toSet()),
                standbys.stream().map(ClusterRecord.Standby::address).collect(Collectors.toSet())));
    }
}
