package dev.netmoor.reconciler.plan;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.plan.Diff;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Plans the changes to one scope's kernel objects and files. */
public final class ScopePlanner {
    private ScopePlanner() {}

    /**
     * Diffs the scope, and gives each removal a provenance.
     *
     * @param lastProvenanceOf the setting that last asked for a resource, or null if that is not known
     * @param ownerOf the container to attribute a removal to if the setting is not known, or null for the host
     */
    public static Plan plan(
            Scope scope,
            List<DesiredResource> desired,
            Observed observed,
            Function<Resource, @Nullable Provenance> lastProvenanceOf,
            Function<Resource, @Nullable String> ownerOf) {
        return Diff.between(scope, desired, observed, resource -> {
            Provenance last = lastProvenanceOf.apply(resource);
            return last == null
                    ? Provenance.unwanted(ownerOf.apply(resource))
                    : new Provenance(last.container(), last.place() + " no longer applies", last.source());
        });
    }
}
