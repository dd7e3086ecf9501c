package dev.netmoor.reconciler.plan;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.links.Readiness;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a container from being marked ready while one of its settings has an error in any scope. */
public record ReadinessGate(Set<String> failingContainers) {
    public static ReadinessGate of(Stream<Problem> problems) {
        return new ReadinessGate(problems.filter(Problem::isError)
                .flatMap(problem -> Stream.ofNullable(problem.container()))
                .collect(Collectors.toUnmodifiableSet()));
    }

    public boolean blocks(@Nullable String container, Change change) {
        return Readiness.READY.equals(change.after()) && container != null && failingContainers.contains(container);
    }
}
