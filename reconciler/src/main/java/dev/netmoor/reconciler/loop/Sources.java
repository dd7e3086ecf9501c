package dev.netmoor.reconciler.loop;

import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the latest input from Docker, the policy file, etcd, live commands and the driver. A failing source keeps its
 * last value.
 */
final class Sources {
    private final Store store;
    private StoredInputs inputs;

    /** Null until the file has been read successfully, or its stored text has been parsed. */
    private @Nullable PolicyFile policy;

    private DockerUpdate docker = new DockerUpdate(null, List.of());
    private List<Problem> policyProblems = List.of();
    private List<Problem> clusterProblems = List.of();
    private Supplier<ClusterFindings> findings = () -> ClusterFindings.NONE;

    /** False in a single pass, which does not connect to etcd and uses the stored records. */
    private boolean etcdSyncerRuns;

    Sources(Store store, String bootId) {
        this.store = store;
        this.inputs = store.intent().inBoot(bootId);
        markDockerUnreachable();
    }

    private void markDockerUnreachable() {
        Optional.ofNullable(inputs.docker()).ifPresent(last -> inputs = inputs.with(last.asUnreachable()));
    }

    /** Returns whether the update differs from the previous one. */
    boolean onUpdate(DockerUpdate update) {
        boolean changed = !update.equals(docker);
        docker = update;
        if (update.dockerState() != null) {
            inputs = inputs.with(update.dockerState());
        } else {
            markDockerUnreachable();
        }
        return changed;
    }

    void onUpdate(PolicyUpdate update) {
        policyProblems = update.problems().isEmpty() ? update.staleLists() : update.problems();
        if (update.problems().isEmpty()) {
            inputs = inputs.withPolicy(update.text());
            policy = update.policy();
        }
    }

    void onUpdate(ClusterUpdate update) {
        ClusterState known = inputs.cluster();
        clusterProblems = update.problems();
        etcdSyncerRuns = true;
        inputs = inputs.with(
                known.with(update.records() != null, Objects.requireNonNullElse(update.records(), known.records())));
    }

    /** Stores a live command's effect. If that throws {@link StoreException}, nothing has changed. */
    void commit(List<LiveChange> liveChanges, List<Lease> released) {
        store.save(store.intent().withLiveChanges(liveChanges).withoutLeases(released));
        inputs = inputs.withLiveChanges(liveChanges).withoutLeases(released);
    }

    /** Stores the driver's state. If that throws {@link StoreException}, nothing has changed. */
    void commit(DriverState driverState) {
        store.save(store.intent().with(driverState));
        inputs = inputs.with(driverState);
    }

    /** Adds the leases of containers that have none of that kind yet, and returns whether there were any. */
    boolean reserve(List<Lease> leases) {
        List<Lease> added = leases.stream()
                .filter(lease -> inputs.leases().stream()
                        .noneMatch(known ->
                                known.container().equals(lease.container()) && known.isFor(lease.key(), lease.item())))
                .toList();
        inputs = inputs.withLeases(
                Stream.concat(inputs.leases().stream(), added.stream()).toList());
        return !added.isEmpty();
    }

    /** Changes the inputs in memory only. The evaluator stores them at the end of an evaluation. */
    void update(UnaryOperator<StoredInputs> change) {
        inputs = change.apply(inputs);
    }

    StoredInputs inputs() {
        return inputs;
    }

    /**
     * Throws {@link InvalidFileException} if another release stored a text that this one rejects, until the file is
     * valid.
     */
    PolicyFile policy() {
        if (policy == null) {
            policy = Optional.ofNullable(inputs.policy())
                    .map(PolicyParser::parse)
                    .orElse(PolicyFile.EMPTY);
        }
        return policy;
    }

    /** Returns false until dockerd has answered once, in this run or an earlier one. */
    boolean dockerIsKnown() {
        return inputs.docker() != null;
    }

    /** Returns Docker's state, or nothing while dockerd is unreachable. */
    Optional<DockerState> liveDockerState() {
        return Optional.ofNullable(docker.dockerState());
    }

    /** The findings depend on the time, so each evaluation asks for them. */
    ClusterFindings clusterFindings() {
        return findings.get();
    }

    void setClusterFindings(Supplier<ClusterFindings> source) {
        findings = source;
    }

    boolean etcdSyncerRuns() {
        return etcdSyncerRuns;
    }

    Stream<Problem> problems() {
        return Stream.of(docker.problems(), policyProblems, clusterProblems).flatMap(List::stream);
    }
}
