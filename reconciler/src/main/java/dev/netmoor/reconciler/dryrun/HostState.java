package dev.netmoor.reconciler.dryrun;

import com.google.common.collect.Maps;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.store.StoredInputs;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The state of a host at one moment, which is all that a plan depends on.
 *
 * @param observed the host and every running container; a missing scope counts as empty
 */
public record HostState(Inventory inventory, Map<Scope, Observed> observed, SyncState syncState) {
    public HostState {
        observed = Map.copyOf(observed);
    }

    /**
     * Reads the kernel and changes nothing.
     *
     * @throws ActuatorException if the host cannot be read
     */
    public static HostState capture(StoredInputs inputs, PolicyFile policy, Kernel kernel, SyncState syncState) {
        DockerState reported = Objects.requireNonNullElse(inputs.docker(), DockerState.EMPTY);
        Map<Scope, Observed> observed = new HashMap<>();
        observed.put(Scope.HOST, kernel.observe(Scope.HOST));
        reported.sandboxes()
                .forEach(sandbox -> observe(sandbox, kernel).ifPresent(found -> observed.put(sandbox, found)));
        DockerState dockerState = reported.withEach(
                container -> observed.containsKey(container.sandbox()) ? container : container.stopped());
        return new HostState(
                new Inventory(
                        dockerState,
                        kernel.survey(dockerState.sandboxes()),
                        policy,
                        inputs.liveChanges(),
                        inputs.leases(),
                        inputs.driverState(),
                        inputs.cluster()),
                observed,
                syncState);
    }

    /** Returns nothing if the container has exited. */
    private static Optional<Observed> observe(Sandbox sandbox, Kernel kernel) {
        try {
            return Optional.of(kernel.observe(sandbox));
        } catch (ActuatorException failure) {
            Map<Subsystem, ErrorDetail> unreadable =
                    Maps.toMap(EnumSet.allOf(Subsystem.class), subsystem -> failure.detail());
            return kernel.isRunning(sandbox)
                    ? Optional.of(new Observed(List.of(), List.of(), unreadable))
                    : Optional.empty();
        } finally {
            kernel.release(sandbox);
        }
    }

    public HostState with(PolicyFile policy) {
        return new HostState(inventory.with(policy), observed, syncState);
    }

    public HostState with(SyncState other) {
        return new HostState(inventory, observed, other);
    }

    /** Where a daemon records flows already, the plan also has the logging rules that a first firewall brings. */
    public Desired evaluate() {
        boolean records =
                syncState.daemonRuns() && in(Scope.HOST).ours().contains(new Ruleset(Ruleset.Table.FLOWS, true));
        return records ? Policies.forDaemon().apply(inventory) : syncState.evaluate(inventory);
    }

    public Observed in(Scope scope) {
        return observed.getOrDefault(scope, Observed.NOTHING);
    }

    public ConnectionExplainer explainer() {
        return new ConnectionExplainer(inventory, Policies.evaluate(inventory), observed);
    }
}
