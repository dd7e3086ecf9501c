package dev.netmoor.reconciler.dryrun.compose;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.reconciler.dryrun.HostState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The host on which a Compose project is simulated, and the problems found so far.
 *
 * @param hostIsKnown false without a snapshot, when the real host may have objects that the simulation lacks
 */
record SimulationContext(
        HostState hostState, boolean hostIsKnown, PlaceholderAddresses placeholders, List<Problem> problems) {
    DockerState dockerState() {
        return hostState.inventory().docker();
    }

    void error(ProblemCode code, @Nullable String container, SourceLine place, String cause, String cure) {
        problems.add(place.provenance().forContainer(container).error(code, cause, cure));
    }

    /** Returns an ID that cannot collide with one of Docker's. */
    static String newId(String name) {
        return "new:" + name;
    }
}
