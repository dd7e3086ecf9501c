package dev.netmoor.reconciler.api;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.settings.FloatingIpPool;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins this host's forwards and reservations with the claims in etcd, into one row for each floating IP. */
final class FloatingIpRows {
    private final List<FloatingIpPool> pools;
    private final ClusterState cluster;
    private final @Nullable String ownNode;
    private final Map<IpAddress, DesiredResource> forwards = new HashMap<>();
    private final Map<IpAddress, ClusterRecord.AddressClaim> claims = new HashMap<>();
    private final Map<IpAddress, Reservation> reservations = new HashMap<>();

    FloatingIpRows(Inventory inventory, Desired desired) {
        pools = inventory.policy().floatingIpPools();
        cluster = inventory.cluster();
        ownNode = Optional.ofNullable(inventory.policy().cluster())
                .map(ClusterConfig::node)
                .orElse(null);
        for (DesiredResource item : desired.in(Scope.HOST)) {
            if (item.resource() instanceof AddressForward forward) {
                forwards.put(forward.from(), item);
            }
        }
        Reservation.allIn(desired.leases())
                .forEach(reservation -> reservations.put(reservation.address(), reservation));
        for (ClusterRecord.AddressClaim claim : cluster.all(ClusterRecord.AddressClaim.class)) {
            if (claim.network().isEmpty() && !claim.node().equals(ownNode)) {
                claims.put(claim.address(), claim);
                Reservation.of(claim).ifPresent(reservation -> reservations.put(claim.address(), reservation));
            }
        }
    }

    List<FloatsView.AddressView> all() {
        return Stream.of(forwards.keySet(), claims.keySet(), reservations.keySet())
                .flatMap(Set::stream)
                .distinct()
                .sorted()
                .map(this::rowOf)
                .toList();
    }

    private FloatsView.AddressView rowOf(IpAddress address) {
        DesiredResource held = forwards.get(address);
        if (held != null) {
            return row(
                    address,
                    FloatsView.Use.HELD,
                    requireNonNull(held.provenance().container()),
                    ownNode,
                    ((AddressForward) held.resource()).target());
        }
        ClusterRecord.AddressClaim claim = claims.get(address);
        if (claim != null) {
            FloatsView.Use active = cluster.isAlive(claim.node()) ? FloatsView.Use.HELD : FloatsView.Use.SILENT;
            return row(
                    address, claim.active() ? active : FloatsView.Use.RESERVED, claim.container(), claim.node(), null);
        }
        boolean confirmed = ownNode == null || cluster.records().containsKey(ClusterRecord.AddressClaim.keyOf(address));
        return row(
                address,
                confirmed ? FloatsView.Use.RESERVED : FloatsView.Use.PENDING,
                requireNonNull(reservations.get(address)).container(),
                ownNode,
                null);
    }

    private FloatsView.AddressView row(
            IpAddress address,
            FloatsView.Use state,
            String container,
            @Nullable String node,
            @Nullable IpAddress target) {
        Optional<Reservation> reservation = Optional.ofNullable(reservations.get(address));
        String pool = reservation
                .map(Reservation::pool)
                .or(() -> pools.stream()
                        .filter(each -> each.contains(address))
                        .map(FloatingIpPool::name)
                        .findFirst())
                .orElse(null);
        return new FloatsView.AddressView(
                address,
                pool,
                state,
                container,
                reservation.map(Reservation::container).orElse(null),
                node,
                target);
    }
}
