package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.conntrack.AffectedFlows;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.RuleGroup;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Makes the kernel check open connections again after a change that may forbid them. The first run covers all connections,
 * which completes a run that a crash interrupted.
 */
final class FirewallRechecker {
    private static final RuleGroup FIREWALL = new RuleGroup(RuleFeature.FIREWALL);

    private final Kernel kernel;
    private final ConntrackWalks.Walk walk;
    private AffectedFlows pending = new AffectedFlows();

    /** What the passes have handed to the next walk. A walk that fails leaves its selections here. */
    private final Queue<AffectedFlows> requested = new ConcurrentLinkedQueue<>();

    FirewallRechecker(Kernel kernel, ConntrackWalks walks) {
        this.kernel = kernel;
        this.walk = walks.new Walk(this::recheck);
        pending.addAll();
    }

    void onApplied(List<Change> changes) {
        changes.forEach(pending::add);
    }

    /** Without the firewall's rules nothing is checked, and each rule that comes later brings its own run. */
    void run(LastApplied inKernel, Instant now) {
        boolean isNeeded = !pending.isEmpty() && inKernel.contains(FIREWALL);
        if (isNeeded) {
            if (walk.failure().isPresent()) {
                // One selection of everything keeps the queue short for as long as the failure lasts.
                pending.addAll();
                requested.clear();
            }
            requested.add(pending);
        }
        pending = new AffectedFlows();
        if (walk.takeRetry(now) || isNeeded) {
            walk.request(true);
        }
        walk.collect(now);
    }

    private void recheck() {
        List<AffectedFlows> selections = List.copyOf(requested);
        kernel.recheckFlows(flow -> selections.stream().anyMatch(selection -> selection.test(flow)));
        requested.removeAll(selections);
    }

    Optional<Instant> due() {
        return walk.due();
    }

    Optional<Problem> problem() {
        return walk.failure()
                .map(detail -> Provenance.of(null, "conntrack")
                        .error(
                                ProblemCode.CONNTRACK_FAILED,
                                "connections that the firewall no longer allows may still be open: " + detail.cause(),
                                detail.cure()));
    }
}
