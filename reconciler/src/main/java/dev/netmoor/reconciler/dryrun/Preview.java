package dev.netmoor.reconciler.dryrun;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.flows.CutFlows;
import dev.netmoor.policies.flows.FlowExplainer;
import dev.netmoor.reconciler.plan.ConntrackCleanUp;
import dev.netmoor.reconciler.plan.PlannedAction;
import dev.netmoor.reconciler.plan.ReadinessGate;
import dev.netmoor.reconciler.plan.ScopePlanner;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes and actions that a pass would perform on a host.
 *
 * @param changes the changes to kernel objects and files
 * @param actions the steps that no actuator performs
 * @param cutFlows null if the flows that were seen are not known
 */
public record Preview(
        HostState hostState,
        Desired desired,
        List<PlannedChange> changes,
        List<PlannedAction> actions,
        List<Problem> problems,
        @Nullable CutFlows cutFlows) {
    /**
     * A change and its scope.
     *
     * @param inContainer null for the host's scope
     */
    public record PlannedChange(@Nullable String inContainer, Change change) {}

    public Preview {
        changes = List.copyOf(changes);
        actions = List.copyOf(actions);
        problems = List.copyOf(problems);
    }

    /** Adds the problems of the sources, which a host state does not include. */
    public Preview with(List<Problem> sourceProblems) {
        return new Preview(
                hostState,
                desired,
                changes,
                actions,
                Stream.concat(sourceProblems.stream(), problems.stream()).toList(),
                cutFlows);
    }

    /** Judges the flows that were seen on the host as it is now. None is judged if nothing would change. */
    public Preview judging(FlowHistory flows, HostState present) {
        if (!flows.recording() && flows.flows().isEmpty()) {
            return this;
        }
        CutFlows cut = flows.flows().isEmpty() || (changes.isEmpty() && present.equals(hostState))
                ? new CutFlows(List.of(), 0, 0)
                : CutFlows.of(
                        flows,
                        new FlowExplainer(present.inventory(), present.evaluate(), present.observed()),
                        new FlowExplainer(hostState.inventory(), desired, hostState.observed()));
        return new Preview(hostState, desired, changes, actions, problems, cut);
    }

    public static Preview of(HostState hostState) {
        Desired desired = hostState.evaluate();
        Map<IpAddress, Container> owners = desired.docker().byAddress();
        Map<Scope, String> names = hostState.inventory().docker().namesByScope();
        Map<Scope, Plan> plans = new LinkedHashMap<>();
        plans.put(Scope.HOST, plan(hostState, desired, Scope.HOST, resource -> ownerOf(resource, owners)));
        names.forEach((scope, name) -> plans.put(scope, plan(hostState, desired, scope, resource -> name)));

        List<Problem> planProblems = plans.values().stream()
                .flatMap(plan -> plan.problems().stream())
                .distinct()
                .toList();
        ReadinessGate gate = ReadinessGate.of(planProblems.stream());
        List<PlannedChange> changes = new ArrayList<>();
        List<PlannedAction> actions = new ArrayList<>(hostState.syncState().plan(hostState.inventory(), desired));
        plans.forEach((scope, plan) -> {
            String container = names.get(scope);
            plan.changes().stream()
                    .filter(change -> !gate.blocks(container, change))
                    .forEach(change -> changes.add(new PlannedChange(container, change)));
            ConntrackCleanUp.plan(container, plan.changes()).ifPresent(actions::add);
        });
        return new Preview(
                hostState,
                desired,
                changes,
                actions,
                Stream.concat(desired.problems().stream(), planProblems.stream())
                        .toList(),
                null);
    }

    /** A dry run has no earlier pass, so it never knows which setting created a resource. */
    private static Plan plan(
            HostState hostState, Desired desired, Scope scope, Function<Resource, @Nullable String> ownerOf) {
        return ScopePlanner.plan(scope, desired.in(scope), hostState.in(scope), resource -> null, ownerOf);
    }

    private static @Nullable String ownerOf(Resource resource, Map<IpAddress, Container> owners) {
        return resource.containerAddresses().stream()
                .findFirst()
                .map(owners::get)
                .map(Container::name)
                .orElse(null);
    }
}
