package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Leases;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides which host has a floating IP. Its holder keeps it until that host goes down, or a live command moves it. */
public final class FloatingIpElection {
    private static final Lease CUT_OFF = Lease.ofFloatingIp("", "cut off");

    private final boolean wasCutOff;
    private final Membership membership;
    private final ClaimReleases releases;
    private final Consumer<Problem> problems;
    private final Map<String, ClusterRecord> claims = new LinkedHashMap<>();

    /** The claims that etcd should have from this host, and the leases that the next election needs. */
    public record Outcome(List<ClusterRecord> claims, List<Lease> leases) {
        public static final Outcome NONE = new Outcome(List.of(), List.of());
    }

    public FloatingIpElection(Membership membership, List<Lease> leases, Consumer<Problem> problems) {
        this.membership = membership;
        this.releases = new ClaimReleases(membership, leases);
        this.problems = problems;
        this.wasCutOff = Leases.withKey(leases, Key.FLOATING_IP).contains(CUT_OFF);
    }

    /**
     * Claims the address if it is available, and returns whether this host may hold it now.
     *
     * @param reservation null unless the address is reserved for the container that asks for it
     * @param held whether that container has it already
     */
    public boolean mayHold(
            IpAddress address, @Nullable Reservation reservation, boolean forced, boolean held, Provenance provenance) {
        String container = requireNonNull(provenance.container());
        ClusterRecord.AddressClaim present = membership.addressClaim(address).orElse(null);
        boolean ours = present != null && present.node().equals(membership.name());
        if (present != null
                && !ours
                && present.active()
                && membership.cluster().isAlive(present.node())
                && (present.forced() || !forced)) {
            problems.accept(provenance
                    .forContainer(container)
                    .notice(
                            ProblemCode.FLOATING_IP_STANDBY,
                            present.container() + " on " + present.node() + " holds " + address + ", and " + container
                                    + " stands by",
                            present.forced()
                                    ? "to move it, run netmoor unfloat on " + present.node()
                                    : "to move it now, run: netmoor float " + container + " " + address));
            if (membership.isAdmitted()) {
                add(new ClusterRecord.Standby(address, membership.name()));
            }
            return false;
        }
        boolean releasing = present != null && releases.isUnderWay(present);
        if (membership.isAdmitted() && !releasing) {
            add(
                    reservation == null
                            ? new ClusterRecord.AddressClaim(address, "", membership.name(), container, true, forced)
                            : claimOf(reservation, true, forced));
        }
        if (ours && isCutOff()) {
            problems.accept(provenance.error(
                    ProblemCode.NODE_CUT_OFF,
                    "this host has let go of " + address
                            + ", because it cannot reach etcd and another node may take the address",
                    "check this host's path to etcd and to the other nodes"));
            return false;
        }
        // Another node may take a claim that is not active at any moment, so etcd must first confirm the activation.
        if (present == null ? held : ours && present.active() && !releasing) {
            return true;
        }
        problems.accept(provenance.pending(
                ProblemCode.CLAIM_PENDING,
                "etcd has not yet granted " + address + " to this host",
                "if that lasts, check that etcd answers"));
        return false;
    }

    /** The lease carries the finding across a restart of the daemon. */
    private boolean isCutOff() {
        return membership.cluster().findings().standing() == ClusterFindings.Standing.CUT_OFF
                || (wasCutOff && !membership.cluster().current());
    }

    /** Also claims the reserved addresses that no container holds here, so that no node gives them to another name. */
    public Outcome finish(List<Reservation> reservations) {
        Set<IpAddress> reserved =
                reservations.stream().map(Reservation::address).collect(Collectors.toSet());
        List<Lease> leases = new ArrayList<>(releases.update(claims, reserved::contains));
        if (isCutOff() && !claims.isEmpty()) {
            leases.add(CUT_OFF);
        }
        reservations.stream()
                .filter(reservation -> membership.isAdmitted()
                        && membership
                                .addressClaim(reservation.address())
                                .map(present -> present.node().equals(membership.name()))
                                .orElse(true))
                .map(reservation -> claimOf(reservation, false, false))
                .forEach(this::add);
        return new Outcome(List.copyOf(claims.values()), leases);
    }

    private void add(ClusterRecord claim) {
        claims.putIfAbsent(claim.key(), claim);
    }

    private ClusterRecord claimOf(Reservation reservation, boolean active, boolean forced) {
        return new ClusterRecord.AddressClaim(
                reservation.address(),
                "",
                membership.name(),
                reservation.container(),
                active,
                forced,
                reservation.pool());
    }
}
