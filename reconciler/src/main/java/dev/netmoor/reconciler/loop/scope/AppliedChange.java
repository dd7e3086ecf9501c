package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.model.plan.Change;
import org.jspecify.annotations.Nullable;

/**
 * A change that was applied.
 *
 * @param container the container in whose scope it was applied, or null for the host
 * @param repair true if it undid drift, false if it followed a change of the desired state
 */
public record AppliedChange(@Nullable String container, Change change, boolean repair) {
    @Override
    public String toString() {
        return (repair ? "repaired " : "") + (container == null ? "on the host" : "in " + container) + ": " + change
                + " (" + change.provenance() + ")";
    }
}
