package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.conntrack.AffectedFlows;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes the kernel check open connections again after a change that may forbid them. The first run covers all connections,
 * which completes a run that a crash interrupted.
 */
final class FirewallRechecker {
    private static final RuleGroup FIREWALL = new RuleGroup(RuleFeature.FIREWALL);

    private final Kernel kernel;
    private final Backoff retry = Backoff.afterFailures();
    private AffectedFlows pending = new AffectedFlows();
    private @Nullable Problem problem;

    FirewallRechecker(Kernel kernel) {
        this.kernel = kernel;
        pending.addAll();
    }

    void onApplied(List<Change> changes) {
        changes.forEach(pending::add);
    }

    /** Without the firewall's rules nothing is checked, and each rule that comes later brings its own run. */
    void run(LastApplied inKernel, Instant now) {
        try {
            if (!pending.isEmpty() && inKernel.contains(FIREWALL)) {
                kernel.recheckFlows(pending);
            }
            pending = new AffectedFlows();
            problem = null;
        } catch (RuntimeException failure) {
            ErrorDetail detail = Failures.detailOf(failure);
            problem = Provenance.of(null, "conntrack")
                    .error(
                            ProblemCode.CONNTRACK_FAILED,
                            "connections that the firewall no longer allows may still be open: " + detail.cause(),
                            detail.cure());
        }
        retry.recordAttempt(problem == null, now);
    }

    Optional<Instant> due() {
        return retry.due();
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(problem);
    }
}
