package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.Failures;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Puts {@code host.firewall} in force while dockerd has never answered, because dockerd starts containers before it serves its
 * API. It only adds nftables resources: without Docker's state, nothing is known to be obsolete.
 */
record EarlyClosure(
        Kernel kernel, Function<Inventory, Desired> policies, Consumer<List<AppliedChange>> changeListener) {
    List<Problem> apply(Sources sources) {
        try {
            PolicyFile policy = sources.policy();
            return policy.host().closesAny() ? close(policy) : List.of();
        } catch (RuntimeException failure) {
            ErrorDetail detail = Failures.detailOf(failure);
            return List.of(Provenance.HOST.error(ProblemCode.PASS_FAILED, detail.cause(), detail.cure()));
        }
    }

    private List<Problem> close(PolicyFile policy) {
        Desired desired = policies.apply(new Inventory(
                DockerState.EMPTY,
                kernel.survey(List.of()),
                policy,
                List.of(),
                List.of(),
                DriverState.EMPTY,
                ClusterState.NONE));
        List<Change> additions = Diff.between(
                        Scope.HOST,
                        desired.in(Scope.HOST),
                        kernel.observe(Scope.HOST),
                        resource -> Provenance.unwanted(null))
                .changes()
                .stream()
                .filter(change ->
                        change.after() != null && change.resource().kind().subsystem() == Subsystem.NFTABLES)
                .toList();
        List<Failure> failures =
                additions.isEmpty() ? List.of() : kernel.apply(new Step(Scope.HOST, Subsystem.NFTABLES, additions));
        Set<Change> failed = failures.stream().map(Failure::change).collect(Collectors.toSet());
        changeListener.accept(additions.stream()
                .filter(change -> !failed.contains(change))
                .map(change -> new AppliedChange(null, change, false))
                .toList());
        return failures.stream().map(Failure::problem).toList();
    }
}
