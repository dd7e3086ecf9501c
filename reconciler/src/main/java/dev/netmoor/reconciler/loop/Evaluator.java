package dev.netmoor.reconciler.loop;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.policies.driver.DriverStatePruner;
import dev.netmoor.policies.links.SharedVariablesOnly;
import dev.netmoor.policies.runtime.FirstEnvironment;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** Builds the inventory from the sources and the host, runs the policies on it, and stores the inputs. */
final class Evaluator {
    private final Store store;
    private final Sources sources;
    private final ProcessLiveness liveness;
    private final HostFactsCache hostFacts;
    private final WireGuardKeys keys;
    private final Function<Inventory, Desired> policies;
    private final PolicyCache storedContainers = new PolicyCache();
    private final List<Problem> failures = new ArrayList<>();
    private Inventory inventory = new Inventory(
            DockerState.EMPTY,
            HostFacts.NONE,
            PolicyFile.EMPTY,
            List.of(),
            List.of(),
            DriverState.EMPTY,
            ClusterState.NONE);
    private Desired desired = Desired.NOTHING;

    Evaluator(
            Store store,
            Sources sources,
            ProcessLiveness liveness,
            HostFactsCache hostFacts,
            WireGuardKeys keys,
            Function<Inventory, Desired> policies) {
        this.store = store;
        this.sources = sources;
        this.liveness = liveness;
        this.hostFacts = hostFacts;
        this.keys = keys;
        this.policies = policies;
    }

    /** Recomputes the desired state and stores its inputs. Returns false if the evaluation must be retried. */
    boolean evaluate(Instant timeOfDay) {
        failures.clear();
        DockerState reported = requireNonNull(sources.inputs().docker());
        boolean connected = sources.liveDockerState().isPresent();

        sources.update(
                inputs -> inputs.with(DriverStatePruner.of(inputs.driverState(), reported, connected, timeOfDay)));
        sources.update(inputs -> inputs.with(withOwnIdentity(inputs.cluster())));
        Inventory next;
        do {
            DockerState confirmed = liveness.confirm(
                    reported, connected, assumed -> policies.apply(inventoryOf(assumed, sources.policy())));
            next = inventoryOf(confirmed, sources.policy());
        } while (liveness.noticesExitBehindUnclaimedPort(next));
        desired = policies.apply(next);
        inventory = next;
        sources.update(inputs -> inputs.withLeases(desired.leases())
                .with(DriverStatePruner.withStickyAddresses(inputs.driverState(), desired.docker())));
        save(next.docker());
        return failures.isEmpty() && !liveness.isUndecided();
    }

    /** Returns a handler that also sees what has been committed since the last pass. */
    DriverCallHandler driverCallHandler(Instant timeOfDay) {
        Inventory latest = inventory
                .with(sources.inputs().liveChanges())
                .with(sources.inputs().driverState());
        return new DriverCallHandler(latest, policies.apply(latest).docker(), timeOfDay);
    }

    /** The latest leases count, so that two containers that are created together get different numbers. */
    FirstEnvironment firstEnvironment(HeldContainer created, boolean ignoresHealth) {
        StoredInputs inputs = sources.inputs();
        Inventory latest = new Inventory(
                inventory.docker(),
                inventory.host(),
                inventory.policy(),
                inputs.liveChanges(),
                inputs.leases(),
                inputs.driverState(),
                inputs.cluster());
        return FirstEnvironment.of(created, latest, ignoresHealth, policies);
    }

    /** Checks the command against the allocated ports and the sockets that are open now. */
    LiveCommand.Outcome check(LiveCommand command) {
        return command.applyTo(inventoryOf(inventory.docker(), inventory.policy()), policies);
    }

    Inventory inventory() {
        return inventory;
    }

    Desired desired() {
        return desired;
    }

    /** Returns the problems of the sources, the store and the host facts, but not those of the policies. */
    List<Problem> sourceProblems() {
        return Streams.concat(
                        sources.problems(),
                        failures.stream(),
                        sources.liveDockerState().stream().flatMap(liveness::problems))
                .toList();
    }

    private Inventory inventoryOf(DockerState dockerState, PolicyFile policy) {
        StoredInputs inputs = sources.inputs();
        return new Inventory(
                dockerState,
                readHostFacts(dockerState),
                policy,
                inputs.liveChanges(),
                inputs.leases(),
                inputs.driverState(),
                inputs.cluster());
    }

    private HostFacts readHostFacts(DockerState dockerState) {
        try {
            return hostFacts.get(dockerState);
        } catch (ActuatorException failure) {
            if (inventory.host().equals(HostFacts.NONE)) {
                throw failure;
            }
            failures.add(Provenance.HOST.error(
                    ProblemCode.READ_FAILED,
                    failure.detail().cause(),
                    failure.detail().cure()));
            return inventory.host();
        }
    }

    private ClusterState withOwnIdentity(ClusterState known) {
        if (sources.policy().cluster() == null) {
            return known.with(false, Map.of());
        }
        return known.knownBy(
                        known.identity().isEmpty() && sources.etcdSyncerRuns()
                                ? UUID.randomUUID().toString()
                                : known.identity(),
                        keys.publicKeyFor(
                                sources.policy(),
                                requireNonNull(sources.inputs().docker()),
                                known))
                .with(sources.clusterFindings());
    }

    private void save(DockerState dockerState) {
        try {
            store.save(sources.inputs().with(withSharedVariablesOnly(dockerState)));
            store.forgetAllBut(dockerState::sandboxes);
        } catch (StoreException failure) {
            // Docker and the policy file still hold these inputs, and stopping here would leave a dead container's
            // ports forwarded to the next owner of its address. The pass continues; only live commands need the store.
            failures.add(Provenance.STORE.error(
                    ProblemCode.STORE_UNWRITABLE,
                    failure.detail().cause(),
                    failure.detail().cure()));
        }
    }

    private DockerState withSharedVariablesOnly(DockerState dockerState) {
        storedContainers.evictUnused();
        return dockerState.withEach(container -> storedContainers.get(
                container.id(), new SharedVariablesOnly(container, desired.settingsOf(container))));
    }
}
