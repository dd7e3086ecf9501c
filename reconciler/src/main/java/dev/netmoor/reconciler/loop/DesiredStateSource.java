package dev.netmoor.reconciler.loop;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.wireguard.Keyring;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.policies.driver.DriverStatePruner;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers what should be, from every source, and stores it. A source that falls silent leaves its last word. */
final class DesiredStateSource {
    private final Store store;
    private final ProcessLiveness processes;
    private final HostFactsCache surveyor;
    private final Function<Inventory, Desired> policies;

    private StoredInputs inputs;

    /** Null until the file has been read well, or its stored text has been needed. */
    private @Nullable PolicyFile policy;

    private DockerUpdate docker = new DockerUpdate(null, List.of());
    private List<Problem> policyProblems = List.of();
    private List<Problem> clusterProblems = List.of();

    /** A single pass talks to no etcd, and goes by what is stored. */
    private boolean inDaemon;

    private Inventory inventory = new Inventory(
            DockerState.EMPTY,
            HostFacts.NONE,
            PolicyFile.EMPTY,
            List.of(),
            List.of(),
            DriverState.EMPTY,
            ClusterState.NONE);
    private final Memo<Container> stored = new Memo<>();
    private Desired desired = Desired.NOTHING;
    private final List<Problem> ownFailures = new ArrayList<>();

    DesiredStateSource(Store store, Kernel kernel, String bootId, Function<Inventory, Desired> policies) {
        this.store = store;
        this.processes = new ProcessLiveness(kernel);
        this.surveyor = new HostFactsCache(kernel);
        this.policies = policies;
        this.inputs = store.intent().inBoot(bootId);
    }

    /** Returns whether it was news. */
    boolean hear(DockerUpdate update) {
        boolean changed = !update.equals(docker);
        docker = update;
        if (update.dockerState() != null) {
            inputs = inputs.with(update.dockerState());
        }
        return changed;
    }

    void hear(PolicyUpdate update) {
        surveyor.invalidate();
        policyProblems = update.problems();
        if (update.problems().isEmpty()) {
            inputs = inputs.withPolicy(update.text());
            policy = update.policy();
        }
    }

    void hear(ClusterUpdate update) {
        ClusterState known = inputs.cluster();
        clusterProblems = update.problems();
        inDaemon = true;
        inputs = inputs.with(known.with(update.records() != null, Objects.requireNonNullElse(update.records(), known.facts())));
    }

    /** Throws {@link StoreException} if they cannot be stored; then nothing has changed. */
    void commit(List<LiveChange> liveChanges) {
        store.save(store.intent().withLiveChanges(liveChanges));
        inputs = inputs.withLiveChanges(liveChanges);
    }

    /** Throws {@link StoreException} if it cannot be stored; then nothing has changed. */
    void commit(DriverState registry) {
        store.save(store.intent().with(registry));
        inputs = inputs.with(registry);
    }

    /** With what has been committed since the last pass. */
    DriverCallHandler desk(Instant timeOfDay) {
        Inventory latest = inventory.with(inputs.liveChanges()).with(inputs.registry());
        return new DriverCallHandler(latest, policies.apply(latest).docker(), timeOfDay);
    }

    /** Judges it against the ports that are given out, and the sockets that are open now. */
    LiveCommand.Outcome judge(LiveCommand command) {
        return command.applyTo(inventoryOf(inventory.docker(), inventory.policy()), policies);
    }

    private Inventory inventoryOf(DockerState dockerState, PolicyFile inForce) {
        return new Inventory(
                dockerState,
                survey(dockerState),
                inForce,
                inputs.liveChanges(),
                inputs.leases(),
                inputs.registry(),
                inputs.cluster());
    }

    boolean hasEnded(Sandbox sandbox) {
        return processes.hasEnded(sandbox);
    }

    void doubtTheHost() {
        surveyor.invalidate();
    }

    void doubtEveryProcess() {
        processes.invalidate();
    }

    /** False until dockerd has answered once, now or before a restart. Unknown is not empty. */
    boolean areKnown() {
        return inputs.engine() != null;
    }

    /** Computes the desired state anew and stores what it follows from. Returns false if it must be done again. */
    boolean rethink(Instant timeOfDay) {
        ownFailures.clear();
        DockerState reported = requireNonNull(inputs.engine());
        DockerState dockerState = processes.confirm(
                reported, dockerIsConnected(), supposed -> policies.apply(inventoryOf(supposed, policy())));
        inputs = inputs.with(DriverStatePruner.of(inputs.registry(), reported, dockerIsConnected(), timeOfDay));
        inputs = inputs.with(cluster());
        Inventory next = inventoryOf(dockerState, policy());
        desired = policies.apply(next);
        inventory = next;
        inputs = inputs.withLeases(desired.leases())
                .with(DriverStatePruner.learning(inputs.registry(), desired.docker()));
        try {
            store.save(inputs.with(withSharedVariablesOnly(dockerState)));
            store.forgetAllBut(dockerState.sandboxes());
        } catch (StoreException failure) {
            // Docker and the policy file still hold this intent, and to stand still would leave a dead container's
            // ports leading to whoever gets its address. So the pass goes on; only live commands need the store.
            ownFailures.add(Provenance.STORE.error(
                    ProblemCode.STORE_UNWRITABLE,
                    failure.trouble().cause(),
                    failure.trouble().cure()));
        }
        return ownFailures.isEmpty() && !processes.isUndecided();
    }

    private DockerState withSharedVariablesOnly(DockerState dockerState) {
        stored.beginRound(List.of());
        return dockerState.withEach(container -> {
            Settings settings = desired.settingsOf(container);
            return stored.recall(
                    container.id(),
                    List.of(container, settings),
                    () -> Policies.withSharedVariablesOnly(container, settings));
        });
    }

    /** Another release may have stored a text that this one refuses. Then nothing is known until the file is good. */
    private PolicyFile policy() {
        if (policy == null) {
            policy = Optional.ofNullable(inputs.policy())
                    .map(PolicyParser::parse)
                    .orElse(PolicyFile.EMPTY);
        }
        return policy;
    }

    private ClusterState cluster() {
        ClusterState known = inputs.cluster();
        if (policy().cluster() == null) {
            return known.with(false, Map.of());
        }
        Keyring keyring = new Keyring(store);
        if (keyring.publicKey().isEmpty()
                && policy().networks().stream()
                        .map(declared -> declared.network().span())
                        .anyMatch(
                                span -> span != null && span.encapsulation() == ClusterSpan.Encapsulation.WIREGUARD)) {
            keyring.renew();
        }
        return known.knownBy(
                known.identity().isEmpty() && inDaemon ? UUID.randomUUID().toString() : known.identity(),
                keyring.publicKey());
    }

    /** Returns the new public key. Throws {@link BadInputException} if the other hosts could not learn it. */
    String rotateKey() {
        Keyring keyring = new Keyring(store);
        if (keyring.publicKey().isEmpty()) {
            throw new BadInputException(
                    "this host has no WireGuard key", "it gets one with its first network across wireguard");
        }
        if (!inputs.cluster().current()) {
            throw new BadInputException(
                    "etcd does not answer, so the other hosts would not learn a new key", "try again once it does");
        }
        keyring.renew();
        return keyring.publicKey();
    }

    private HostFacts survey(DockerState dockerState) {
        try {
            return surveyor.get(dockerState);
        } catch (ActuatorException failure) {
            if (inventory.host().equals(HostFacts.NONE)) {
                throw failure;
            }
            ownFailures.add(Provenance.HOST.error(
                    ProblemCode.READ_FAILED,
                    failure.trouble().cause(),
                    failure.trouble().cure()));
            return inventory.host();
        }
    }

    StoredInputs intent() {
        return inputs;
    }

    Inventory inventory() {
        return inventory;
    }

    Desired desired() {
        return desired;
    }

    boolean dockerIsConnected() {
        return docker.dockerState() != null;
    }

    /** What is wrong with the sources themselves. */
    List<Problem> problems() {
        Stream<Problem> unseen = Stream.ofNullable(docker.dockerState()).flatMap(processes::problems);
        return Stream.of(
                        docker.problems().stream(),
                        policyProblems.stream(),
                        clusterProblems.stream(),
                        ownFailures.stream(),
                        unseen)
                .flatMap(Function.identity())
                .toList();
    }
}
