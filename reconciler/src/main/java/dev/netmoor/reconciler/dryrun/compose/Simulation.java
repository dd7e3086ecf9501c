package dev.netmoor.reconciler.dryrun.compose;

import com.google.common.collect.Streams;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.dryrun.SyncState;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.WithheldValues;
import dev.netmoor.reconciler.plan.NetworkPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A host as it would be with another policy, a Compose project, or both.
 *
 * @param present the host as it is
 * @param hostState the host as it would be, before netmoor's next pass
 * @param problems the problems that a plan for that state would not show
 * @param flows the flows that were seen on the host, or null if they are not known
 */
public record Simulation(
        HostState present,
        HostState hostState,
        @Nullable ComposeProject project,
        PlaceholderAddresses placeholders,
        List<Problem> problems,
        @Nullable FlowHistory flows) {
    private static final HostState EMPTY_HOST = new HostState(
            new Inventory(
                    DockerState.EMPTY,
                    HostFacts.NONE,
                    PolicyFile.EMPTY,
                    List.of(),
                    List.of(),
                    DriverState.EMPTY,
                    ClusterState.NONE),
            Map.of(Scope.HOST, SimulatedKernel.UNKNOWN_HOST),
            SyncState.UNKNOWN);

    /** The sources of the problems that another policy file would not fix. */
    private static final Set<ProblemSource.Type> NOT_THE_POLICY =
            Set.of(ProblemSource.Type.DOCKER, ProblemSource.Type.STORE, ProblemSource.Type.HOST);

    /**
     * Builds the simulated host.
     *
     * @param host null if nothing is known about the host
     * @param policy null to keep the host's policy
     */
    public static Simulation of(
            @Nullable Snapshot host, @Nullable PolicyFile policy, @Nullable ComposeProject project) {
        HostState present = host == null ? EMPTY_HOST : stateOf(host);
        FlowHistory flows = host == null ? null : host.flows();
        SimulationContext context = new SimulationContext(
                policy == null ? present : present.with(policy),
                host != null,
                new PlaceholderAddresses(),
                new ArrayList<>());
        Stream.ofNullable(host)
                .flatMap(snapshot -> snapshot.problems().stream())
                .filter(problem -> policy == null
                        || NOT_THE_POLICY.contains(problem.source().type()))
                .forEach(context.problems()::add);
        if (project == null) {
            return new Simulation(
                    present, context.hostState(), null, context.placeholders(), context.problems(), flows);
        }
        context.hostState().inventory().policy().templates().stream()
                .filter(template -> template.knownDigest() != null)
                .forEach(template -> context.problems()
                        .add(Provenance.ofTemplate(template)
                                .notice(
                                        ProblemCode.VALUE_WITHHELD,
                                        "a snapshot withholds templates, so the new content of " + template.target()
                                                + " is not known",
                                        "add --policy")));
        project.unsetVariables()
                .forEach((variable, place) -> context.problems()
                        .add(place.provenance()
                                .notice(
                                        ProblemCode.VARIABLE_UNSET,
                                        "the variable " + variable + " is not set, so it is read as empty",
                                        "set it, or give it a default as in ${" + variable + ":-value}")));
        return new Simulation(
                present, ComposeUp.on(context, project), project, context.placeholders(), context.problems(), flows);
    }

    /**
     * A snapshot lists Docker's networks, but does not record whether the daemon is Docker's network driver. If Docker
     * lacks a network of the snapshot's own policy, the driver may be off, so no network action is planned.
     */
    private static HostState stateOf(Snapshot snapshot) {
        HostState state = snapshot.hostState();
        Inventory inventory = state.inventory();
        boolean networksKnown = state.syncState().daemonRuns()
                && snapshot.problems().stream().noneMatch(problem -> problem.code() == ProblemCode.DOCKER_UNAVAILABLE)
                && (inventory.policy().networks().isEmpty()
                        || NetworkPlan.of(inventory, state.evaluate()).actions().isEmpty());
        return networksKnown ? state.with(state.syncState().withNetworksKnown()) : state;
    }

    public Simulation with(Problem another) {
        return new Simulation(
                present,
                hostState,
                project,
                placeholders,
                Stream.concat(problems.stream(), Stream.of(another)).toList(),
                flows);
    }

    public DiffView plan() {
        Preview preview = Preview.of(hostState);
        DiffView plain = DiffView.of(flows == null ? preview : preview.judging(flows, present));
        SimulationProblems classifier = new SimulationProblems(this, preview.desired());
        List<Problem> all = Streams.concat(
                        problems.stream(),
                        WithheldValues.missedBy(hostState.inventory(), preview.desired()).stream(),
                        plain.problems().stream().map(classifier::classify))
                .toList();
        return DiffView.of(plain.changes(), hostIsKnown() ? plain.actions() : List.of(), all)
                .with(plain.flows())
                .reworded(placeholders::reword);
    }

    boolean hostIsKnown() {
        return !present.equals(EMPTY_HOST);
    }
}
