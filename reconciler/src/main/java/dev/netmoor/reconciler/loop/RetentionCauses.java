package dev.netmoor.reconciler.loop;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.reconciler.loop.scope.OrphanRetention;
import dev.netmoor.store.Store;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tracks the faults during which the desired state is incomplete, so that resources without a setting must be kept. */
final class RetentionCauses {
    private static final Logger LOG = LoggerFactory.getLogger(RetentionCauses.class);

    private @Nullable Path damagedStore;
    private List<RuntimeException> policyFailures = List.of();

    /** Returns whether the damaged store that was set aside has just been deleted. */
    boolean noticesRepairOf(Store store) {
        boolean wasDamaged = damagedStore != null;
        damagedStore = store.damagedPredecessor().orElse(null);
        return wasDamaged && damagedStore == null;
    }

    /** Returns whether the last failure of a policy has just ended. It logs an exception only when that first appears. */
    boolean noticesEndOf(List<RuntimeException> failures) {
        Set<String> known =
                policyFailures.stream().map(Object::toString).collect(Collectors.toCollection(HashSet::new));
        failures.stream().filter(bug -> known.add(bug.toString())).forEach(bug -> LOG.error("a policy failed", bug));
        boolean hasEnded = !policyFailures.isEmpty() && failures.isEmpty();
        policyFailures = failures;
        return hasEnded;
    }

    OrphanRetention.@Nullable Reason reason() {
        if (damagedStore != null) {
            return OrphanRetention.Reason.DAMAGED_STORE;
        }
        return policyFailures.isEmpty() ? null : OrphanRetention.Reason.FAILED_POLICY;
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(damagedStore)
                .map(
                        directory -> Provenance.STORE.error(
                                ProblemCode.STORE_DAMAGED,
                                "the store was damaged and is set aside in " + directory
                                        + ", so live commands are forgotten; the resources that they created are kept",
                                "run netmoor diff to see what would be removed, repeat the commands, then delete that directory"));
    }
}
