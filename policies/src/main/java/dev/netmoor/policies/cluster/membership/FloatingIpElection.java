package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.util.function.Consumer;

/** Decides which host has a floating IP. Its holder keeps it until that host goes down, or a live command moves it. */
public record FloatingIpElection(Membership membership, Consumer<ClusterRecord> claims, Consumer<Problem> problems) {
    /**
     * Claims the address if it is available, and returns whether this host may hold it now.
     *
     * @param held whether that container has it already
     */
    public boolean mayHold(IpAddress address, boolean forced, boolean held, Provenance provenance) {
        String container = requireNonNull(provenance.container());
        ClusterRecord.AddressClaim present = membership.addressClaim(address).orElse(null);
        boolean ours = present != null && present.node().equals(membership.name());
        if (present != null && !ours && membership.cluster().isAlive(present.node()) && (present.forced() || !forced)) {
            problems.accept(provenance
                    .forContainer(container)
                    .notice(
                            ProblemCode.FLOATING_IP_STANDBY,
                            present.container() + " on " + present.node() + " holds " + address + ", and " + container
                                    + " stands by",
                            present.forced()
                                    ? "to move it, run netmoor unfloat on " + present.node()
                                    : "to move it now, run: netmoor float " + container + " " + address));
            return false;
        }
        if (membership.isAdmitted()) {
            claims.accept(new ClusterRecord.AddressClaim(address, "", membership.name(), container, true, forced));
        }
        if (ours || (present == null && held)) {
            return true;
        }
        problems.accept(provenance.pending(
                ProblemCode.CLAIM_PENDING,
                "etcd has not yet granted " + address + " to this host",
                "if that lasts, check that etcd answers"));
        return false;
    }
}
