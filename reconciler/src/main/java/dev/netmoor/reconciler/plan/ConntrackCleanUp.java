package dev.netmoor.reconciler.plan;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Deletes a scope's conntrack entries that disagree with its NAT rules, after the scope's other changes.
 *
 * @param container the container whose namespace is cleaned, or null for the host
 */
public record ConntrackCleanUp(@Nullable String container) implements PlannedAction {
    public static Optional<ConntrackCleanUp> plan(@Nullable String container, List<Change> changes) {
        return changes.stream().anyMatch(change -> change.resource().kind().needsConntrackCleanUp())
                ? Optional.of(new ConntrackCleanUp(container))
                : Optional.empty();
    }

    @Override
    public Change.Action action() {
        return Change.Action.REMOVE;
    }

    @Override
    public String target() {
        return "stale entries";
    }

    @Override
    public Provenance provenance() {
        return Provenance.of(container, "NAT rules change");
    }
}
