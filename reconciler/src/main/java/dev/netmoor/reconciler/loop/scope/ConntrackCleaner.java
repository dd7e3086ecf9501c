package dev.netmoor.reconciler.loop.scope;

import com.google.common.base.Suppliers;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.conntrack.PortForwardIndex;
import dev.netmoor.model.conntrack.StaleFlows;
import dev.netmoor.model.conntrack.StaleRedirects;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.reconciler.plan.ConntrackCleanUp;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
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
    private final ConntrackWalks walks;
    private final ConntrackWalks.Walk walk;
    private boolean pending = true;
    private boolean pendingIsAwaited = true;
    private @Nullable String container;

    /** Selects the entries that disagree with the rules in force. It is null while those rules are not known. */
    private @Nullable Supplier<Predicate<Flow>> rules;

    /** The port forwards in force. There can be many, so the index is rebuilt only after a full read. */
    private @Nullable PortForwardIndex forwards;

    ConntrackCleaner(Scope scope, Kernel kernel, ConntrackWalks walks) {
        this.scope = scope;
        this.kernel = kernel;
        this.walks = walks;
        this.walk = walks.new Walk(this::deleteStaleFlows);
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

    void onApplied(List<Change> changes) {
        pending |= ConntrackCleanUp.plan(container, changes).isPresent();
        pendingIsAwaited |= changes.stream().anyMatch(ConntrackCleaner::movesConnections);
        for (Change change : changes) {
            index(change.before(), PortForwardIndex::remove);
            index(change.after(), PortForwardIndex::add);
        }
    }

    /** A new TCP port only frees a client whose SYN was dropped before, so nothing waits for that. */
    private static boolean movesConnections(Change change) {
        return change.resource().kind().needsConntrackCleanUp()
                && !(change.before() == null
                        && (change.after() instanceof Hairpin
                                || (change.after() instanceof PortForward forward
                                        && forward.from().ports().protocol() == Protocol.TCP)));
    }

    void run(ScopeResult result, Inventory inventory, @Nullable String containerName, Instant now) {
        List<Resource> resources = result.observed().ours();
        container = containerName;
        // The predicate is built lazily, because a host without conntrack entries never needs it.
        rules = result.allowsConntrackCleanUp() ? Suppliers.memoize(() -> staleAmong(resources, inventory)) : null;
        if (walk.takeRetry(now)) {
            pending = true;
            pendingIsAwaited = true;
        }
        if (pending && rules != null) {
            boolean isAwaited = pendingIsAwaited;
            pending = false;
            pendingIsAwaited = false;
            // A container without netmoor's table has no NAT rules, and needs no clean-up.
            if (scope == Scope.HOST
                    || walk.failure().isPresent()
                    || resources.stream().anyMatch(Ruleset.class::isInstance)) {
                walk.request(isAwaited);
            }
        }
        walk.collect(now);
    }

    private Predicate<Flow> staleAmong(List<Resource> resources, Inventory inventory) {
        return scope == Scope.HOST
                ? new StaleFlows(resources, forwardsIn(resources), inventory.host(), inventory.docker())
                : new StaleRedirects(resources);
    }

    private void deleteStaleFlows() {
        int ended = kernel.endFlows(scope, flow -> walks.betweenJudgements(() -> isStale(flow)));
        if (ended > 0) {
            LOG.info("ended {} stale connection(s) after a change to ports or addresses", ended);
        }
    }

    /** The latest pass counts, and not the one that asked for the walk. */
    private boolean isStale(Flow flow) {
        Supplier<Predicate<Flow>> current = rules;
        pending |= current == null;
        return current != null && current.get().test(flow);
    }

    private PortForwardIndex forwardsIn(List<Resource> resources) {
        if (forwards == null) {
            forwards = PortForwardIndex.in(resources);
        }
        return forwards;
    }

    Optional<Instant> due() {
        return walk.due();
    }

    Optional<Problem> problem() {
        return walk.failure()
                .map(detail -> Provenance.of(container, "conntrack")
                        .error(ProblemCode.CONNTRACK_FAILED, detail.cause(), detail.cure()));
    }
}
