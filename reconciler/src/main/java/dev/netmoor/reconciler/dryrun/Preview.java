package dev.netmoor.reconciler.dryrun;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.policies.Policies;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a pass would do to a scene. */
public record Preview(HostState hostState, Desired desired, List<Planned> changes, List<Problem> problems) {
    /**
     * A change, and where it would be made.
     *
     * @param inContainer null for the host's scope
     */
    public record Planned(@Nullable String inContainer, Change change) {}

    public Preview {
        changes = List.copyOf(changes);
        problems = List.copyOf(problems);
    }

    /** With problems of the sources, which a scene does not show. */
    public Preview with(List<Problem> more) {
        return new Preview(
                hostState,
                desired,
                changes,
                Stream.concat(more.stream(), problems.stream()).toList());
    }

    public static Preview of(HostState hostState) {
        Desired desired = Policies.evaluate(hostState.inventory());
        DockerState dockerState = hostState.inventory().docker();
        Map<IpAddress, Container> owners = desired.docker().byAddress();
        List<Planned> changes = new ArrayList<>();
        Set<Problem> obstacles = new LinkedHashSet<>();

        Plan host = Diff.between(
                Scope.HOST,
                desired.in(Scope.HOST),
                hostState.in(Scope.HOST),
                resource -> Provenance.unwanted(resource.containerAddresses().stream()
                        .findFirst()
                        .map(owners::get)
                        .map(Container::name)
                        .orElse(null)));
        host.changes().forEach(change -> changes.add(new Planned(null, change)));
        obstacles.addAll(host.problems());
        dockerState.namesByScope().forEach((scope, name) -> {
            Plan plan = Diff.between(scope, desired.in(scope), hostState.in(scope), resource -> Provenance.unwanted(name));
            plan.changes().forEach(change -> changes.add(new Planned(name, change)));
            obstacles.addAll(plan.problems());
        });

        // As in the loop, a container is not told that it is ready while something stands in its way.
        Set<String> failing = obstacles.stream()
                .filter(Problem::isError)
                .flatMap(problem -> Stream.ofNullable(problem.container()))
                .collect(Collectors.toSet());
        changes.removeIf(
                planned -> Readiness.READY.equals(planned.change().after()) && failing.contains(planned.inContainer()));
        return new Preview(
                hostState,
                desired,
                changes,
                Stream.concat(desired.problems().stream(), obstacles.stream()).toList());
    }
}
