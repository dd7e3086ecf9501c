package dev.netmoor.reconciler.loop.scope;

import com.google.common.base.Suppliers;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.conntrack.PortForwardIndex;
import dev.netmoor.model.conntrack.StaleFlows;
import dev.netmoor.model.conntrack.StaleRedirects;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.reconciler.plan.ConntrackCleanUp;
import dev.netmoor.reconciler.time.Backoff;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the conntrack entries that disagree with netmoor's NAT rules. It compares them with the rules in force and
 * not with the changes, so the clean-up at start-up completes one that a crash interrupted.
 */
final class ConntrackCleaner {
    private static final Logger LOG = LoggerFactory.getLogger(ConntrackCleaner.class);

    private final Scope scope;
    private final Kernel kernel;
    private final Backoff retry = Backoff.afterFailures();
    private boolean pending = true;

    /** The port forwards in force. There can be many, so the index is rebuilt only after a full read. */
    private @Nullable PortForwardIndex forwards;

    private @Nullable Problem problem;

    ConntrackCleaner(Scope scope, Kernel kernel) {
        this.scope = scope;
        this.kernel = kernel;
    }

    void onObserved(ReadSet readSet, Observed observed) {
        if (readSet.whole().contains(Subsystem.NFTABLES)) {
            forwards = null;
        }
        readSet.places().values().forEach(resource -> index(resource, PortForwardIndex::remove));
        observed.ours().forEach(resource -> index(resource, PortForwardIndex::add));
    }

    private void index(@Nullable Resource resource, BiConsumer<PortForwardIndex, PortForward> edit) {
        if (forwards != null && resource instanceof PortForward forward) {
            edit.accept(forwards, forward);
        }
    }

    void onApplied(@Nullable String container, List<Change> changes) {
        pending |= ConntrackCleanUp.plan(container, changes).isPresent();
        for (Change change : changes) {
            index(change.before(), PortForwardIndex::remove);
            index(change.after(), PortForwardIndex::add);
        }
    }

    void run(ScopeResult result, Inventory inventory, @Nullable String container, Instant now) {
        boolean worked = true;
        if (pending && result.allowsConntrackCleanUp()) {

            try {
                int ended = deleteStaleFlows(result.observed().ours(), inventory);
                if (ended > 0) {
                    LOG.info("ended {} stale connection(s) after a change to ports or addresses", ended);
                }
                pending = false;
                problem = null;
            } catch (RuntimeException failure) {
                ErrorDetail detail = Failures.detailOf(failure);
                problem = Provenance.of(container, "conntrack")
                        .error(ProblemCode.CONNTRACK_FAILED, detail.cause(), detail.cure());
                worked = false;
            }
        }
        retry.recordAttempt(worked, now);
    }

    /** A container without netmoor's table has no NAT rules, and needs no clean-up. */
    private int deleteStaleFlows(List<Resource> resources, Inventory inventory) {
        if (scope == Scope.HOST) {
            // The predicate is built lazily, because a host without conntrack entries never needs it.
            Supplier<StaleFlows> isStale = Suppliers.memoize(
                    () -> new StaleFlows(resources, forwardsIn(resources), inventory.host(), inventory.docker()));
            return kernel.endFlows(scope, flow -> isStale.get().test(flow));
        }
        return resources.stream().anyMatch(Ruleset.class::isInstance)
                ? kernel.endFlows(scope, new StaleRedirects(resources))
                : 0;
    }

    private PortForwardIndex forwardsIn(List<Resource> resources) {
        if (forwards == null) {
            forwards = PortForwardIndex.in(resources);
        }
        return forwards;
    }

    Optional<Instant> due() {
        return retry.due();
    }

    Optional<Problem> problem() {
        return Optional.ofNullable(problem);
    }
}
