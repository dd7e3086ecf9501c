package dev.netmoor.reconciler.dryrun.compose;

import com.google.common.base.Suppliers;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.parse.setting.Spelling;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adjusts the problems of a simulation. For the daemon, an absent peer may be about to start. In a simulation
 * everything has started, so a problem that the new files leave pending is permanent, and becomes an error.
 */
final class SimulationProblems {

    private final Simulation simulation;
    private final Desired desired;
    private final Supplier<Set<List<Object>>> waitingAlready;
    private final Map<String, ComposeProject.Service> services = new HashMap<>();

    SimulationProblems(Simulation simulation, Desired desired) {
        this.simulation = simulation;
        this.desired = desired;
        this.waitingAlready = Suppliers.memoize(() -> simulation.present().evaluate().problems().stream()
                .map(SimulationProblems::identityOf)
                .collect(Collectors.toSet()));
        Stream.ofNullable(simulation.project())
                .flatMap(project -> project.services().stream())
                .forEach(service -> service.containerNames().forEach(name -> services.put(name, service)));
    }

    Problem classify(Problem problem) {
        String place = placeOf(problem);
        if (waits(problem) && knowsAllThatRuns() && !waitingAlready.get().contains(identityOf(problem))) {
            return problem.withSeverity(Problem.Severity.ERROR).withText(place, problem.cause(), cureOf(problem));
        }
        return problem.withText(place, problem.cause(), problem.cure());
    }

    /** An absent peer in a firewall setting blocks nothing, but it is as likely to be a typo as one in a link. */
    private static boolean waits(Problem problem) {
        return problem.severity() == Problem.Severity.PENDING || problem.code() == ProblemCode.PEER_ABSENT;
    }

    /** A policy alone does not say which containers exist. */
    private boolean knowsAllThatRuns() {
        return simulation.hostIsKnown() || simulation.project() != null;
    }

    /**
     * Returns the key by which two problems are the same. The cause distinguishes the items of one setting. The place
     * is left out, because the same policy has different paths in a repository and on the host.
     */
    private static List<Object> identityOf(Problem problem) {
        return List.of(Optional.ofNullable(problem.container()), problem.code(), problem.cause());
    }

    /** Prefixes a label's problem with the line of the Compose file that sets the label. */
    private String placeOf(Problem problem) {
        return Stream.ofNullable(services.get(problem.container()))
                .flatMap(service -> service.labels().entrySet().stream())
                .filter(label -> label.getKey().equalsIgnoreCase(labelOf(problem.source())))
                .findFirst()
                .map(label -> label.getValue().place() + ": " + problem.place())
                .orElse(problem.place());
    }

    /** Returns the name of the container's own label that the source refers to, or null. */
    private static @Nullable String labelOf(ProblemSource source) {
        if (source.key() == null) {
            return source.origin() == Origin.Source.LABEL ? source.name() : null;
        }
        boolean isLabel = source.origin() == Origin.Source.LABEL || source.origin() == Origin.Source.IMAGE_LABEL;
        return isLabel && source.sharer() == null ? source.key().label() : null;
    }

    private String cureOf(Problem problem) {
        Set<String> names = new TreeSet<>();
        simulation.hostState().inventory().docker().containers().forEach(container -> {
            names.add(container.name());
            container.service().ifPresent(names::add);
        });
        String otherwise =
                problem.cure() + (simulation.hostIsKnown() ? "" : "; if the host provides it, add --snapshot");
        return desired.links().stream()
                .filter(link -> link.target() == null
                        && link.container().equals(problem.container())
                        && link.peer().equals(problem.source().peer())
                        && !names.contains(link.peer()))
                .findFirst()
                .map(link -> Spelling.cure(link.peer(), names, otherwise))
                .orElse(otherwise);
    }
}
