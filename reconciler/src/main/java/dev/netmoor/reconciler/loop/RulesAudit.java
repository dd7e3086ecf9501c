package dev.netmoor.reconciler.loop;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.plan.ResourceKey;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Compares the host's nftables with the desired state for the full pass, on another thread. The kernel can only list a
 * set whole, so this work cannot be sliced. If the audit finds a difference or fails, the loop reads the tables itself.
 */
public final class RulesAudit {
    /** The two sides of an audit. No rule or element of a plan can change without a new generation. */
    private record Comparison(int generation, List<DesiredResource> desired) {}

    private final Kernel kernel;
    private final Executor executor;
    private final Runnable onDrift;

    /** The keys that the loop has changed since the running audit began. It is null while no audit runs. */
    private @Nullable Set<ResourceKey> changedMeanwhile;

    private volatile @Nullable Comparison lastWithoutDifferences;

    /** The callback must make the loop read the host's nftables. */
    public RulesAudit(Kernel kernel, Executor executor, Runnable onDrift) {
        this.kernel = kernel;
        this.executor = executor;
        this.onDrift = onDrift;
    }

    /** Returns an audit for a single pass, which reads everything itself. */
    public static RulesAudit never(Kernel kernel) {
        return new RulesAudit(kernel, task -> {}, () -> {});
    }

    /** Call it between passes, with the resources that the last pass has applied. */
    void start(List<DesiredResource> desired) {
        synchronized (this) {
            if (changedMeanwhile != null) {
                return;
            }
            changedMeanwhile = new HashSet<>();
        }
        executor.execute(() -> {
            boolean agrees = false;
            try {
                agrees = agreesWith(desired);
            } catch (ActuatorException unreadable) {
                // The loop's own read reports the failure.
            } finally {
                synchronized (this) {
                    changedMeanwhile = null;
                }
                if (!agrees) {
                    onDrift.run();
                }
            }
        });
    }

    synchronized void onApplied(List<AppliedChange> step) {
        for (AppliedChange applied : step) {
            if (changedMeanwhile != null && applied.container() == null) {
                changedMeanwhile.add(ResourceKey.of(applied.change().resource()));
            }
        }
    }

    private boolean agreesWith(List<DesiredResource> desired) {
        Comparison comparison = new Comparison(kernel.rulesGenerationAside(), desired);
        if (comparison.equals(lastWithoutDifferences)) {
            return true;
        }
        Plan differences = differences(desired);
        if (differences.changes().isEmpty() && differences.problems().isEmpty()) {
            lastWithoutDifferences = comparison;
        }
        return isExplained(differences);
    }

    private Plan differences(List<DesiredResource> desired) {
        return Diff.between(
                Scope.HOST,
                desired.stream()
                        .filter(item -> item.resource().kind().subsystem() == Subsystem.NFTABLES)
                        .toList(),
                kernel.observeRulesAside(),
                resource -> Provenance.HOST);
    }

    private synchronized boolean isExplained(Plan differences) {
        return differences.problems().isEmpty()
                && differences.changes().stream()
                        .map(change -> ResourceKey.of(change.resource()))
                        .allMatch(requireNonNull(changedMeanwhile)::contains);
    }
}
