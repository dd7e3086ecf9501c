package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.FloatingIpPool;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which address of a pool belongs to which container name. This host's leases hold the reservations. In a
 * cluster, a claim in etcd overrules a lease, and also gives a name the address that it had on another node.
 */
final class PoolReservations {
    /** While Compose re-creates a container, the new one has the old one's ID before its name. */
    private static final Pattern TEMPORARY_PREFIX = Pattern.compile("^[0-9a-f]{12}_(?=.)");

    private record Owner(String container, String pool, Family family) {
        static Owner of(Reservation reservation) {
            return new Owner(
                    reservation.container(),
                    reservation.pool(),
                    reservation.address().family());
        }
    }

    private final Inventory inventory;
    private final Consumer<Problem> problems;
    private final @Nullable Membership membership;
    private final Map<Owner, Reservation> inEtcd = new HashMap<>();
    private final Map<Owner, Reservation> own = new LinkedHashMap<>();
    private final Map<IpAddress, Reservation> byAddress = new HashMap<>();
    private @Nullable FreeAddresses free;

    PoolReservations(Topology topology, Consumer<Problem> problems) {
        this.inventory = topology.inventory();
        this.problems = problems;
        this.membership = topology.membership().orElse(null);
        if (membership != null) {
            for (ClusterRecord.AddressClaim claim : membership.cluster().all(ClusterRecord.AddressClaim.class)) {
                Reservation.of(claim).ifPresent(reservation -> {
                    inEtcd.putIfAbsent(Owner.of(reservation), reservation);
                    // This node's own claim has no lease after unfloat, and is then about to be deleted.
                    if (!isOwn(claim)) {
                        byAddress.put(claim.address(), reservation);
                    }
                });
            }
        }
        Reservation.allIn(inventory.leases()).stream()
                .filter(this::agreesWithEtcd)
                .forEach(this::keep);
    }

    /** Returns the name that an item's reservation is under, which is that of the container that stated the item. */
    static String nameFor(ResolvedContainer container, SourcedSetting<?> item) {
        String name = Objects.requireNonNullElse(item.origin().sharer(), container.name());
        return container.docker().project().isPresent()
                ? TEMPORARY_PREFIX.matcher(name).replaceFirst("")
                : name;
    }

    /** Returns the addresses for an item, reserving them if its name has none, or reports why there are none. */
    List<IpAddress> addressesFor(ResolvedContainer container, SourcedSetting<Setting.PooledIp> item) {
        Provenance provenance = container.provenance(item);
        String name = item.setting().pool();
        FloatingIpPool pool = inventory.policy().floatingIpPoolNamed(name).orElse(null);
        if (pool == null) {
            List<String> known = inventory.policy().floatingIpPools().stream()
                    .map(FloatingIpPool::name)
                    .toList();
            problems.accept(provenance.error(
                    ProblemCode.POOL_ABSENT,
                    "there is no pool " + Text.quoted(name),
                    Spelling.cure(name, known, "add it under floating-ips in the policy file")));
            return List.of();
        }
        List<Owner> owners = Stream.of(Family.values())
                .filter(family -> container.dnatTarget(family).isPresent())
                .map(family -> new Owner(nameFor(container, item), name, family))
                .filter(owner -> pool.families().contains(owner.family()) || own.containsKey(owner))
                .toList();
        if (owners.isEmpty()) {
            problems.accept(provenance.pending(
                    ProblemCode.ADDRESS_MISSING,
                    "it has no " + pool.families().get(0) + " address that one from the pool " + name
                            + " could stand for",
                    "connect it to a bridge network that is not internal"));
        }
        return owners.stream()
                .flatMap(owner -> reserve(owner, pool, provenance).stream())
                .toList();
    }

    /** Returns the reservation of this address, whichever node made it. */
    Optional<Reservation> at(IpAddress address) {
        return Optional.ofNullable(byAddress.get(address));
    }

    /** Returns the reservations that this host must store. */
    List<Reservation> own() {
        return own.values().stream()
                .sorted(Comparator.comparing(Reservation::address))
                .toList();
    }

    private Optional<IpAddress> reserve(Owner owner, FloatingIpPool pool, Provenance provenance) {
        Optional<Reservation> reservation = Optional.ofNullable(own.get(owner))
                .or(() -> Optional.ofNullable(inEtcd.get(owner))
                        .filter(claimed -> pool.contains(claimed.address())
                                || at(claimed.address()).isPresent()))
                .or(() -> free().take(pool, owner.family())
                        .map(address -> new Reservation(owner.container(), pool.name(), address)));
        reservation.ifPresentOrElse(
                this::keep,
                () -> problems.accept(provenance.error(
                        ProblemCode.POOL_EXHAUSTED,
                        "the pool " + pool.name() + " has no free " + owner.family() + " address",
                        "add addresses at " + pool.place()
                                + ", or find a name with netmoor floats and run netmoor unfloat NAME @"
                                + pool.name())));
        return reservation.map(Reservation::address);
    }

    private FreeAddresses free() {
        if (free == null) {
            free = new FreeAddresses(inventory, byAddress.keySet());
        }
        return free;
    }

    private void keep(Reservation reservation) {
        own.put(Owner.of(reservation), reservation);
        byAddress.put(reservation.address(), reservation);
    }

    /** A lease is dropped if another node won the race for its address, or if its name has moved to another node. */
    private boolean agreesWithEtcd(Reservation leased) {
        ClusterRecord.AddressClaim claim = membership == null
                ? null
                : membership.addressClaim(leased.address()).orElse(null);
        if (claim == null) {
            return !inEtcd.containsKey(Owner.of(leased));
        }
        // A live command may give the address to another name, and the reservation outlasts that.
        return Reservation.of(claim)
                .map(claimed -> isOwn(claim) && claimed.equals(leased))
                .orElseGet(() -> isOwn(claim) || claim.forced());
    }

    private boolean isOwn(ClusterRecord.AddressClaim claim) {
        return membership != null && claim.node().equals(membership.name());
    }
}
