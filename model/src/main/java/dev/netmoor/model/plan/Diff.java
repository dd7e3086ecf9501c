package dev.netmoor.model.plan;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.text.BadInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Finds the fewest changes that turn the observed state into the desired state. */
public final class Diff {
    private final Observed observed;
    private final ResourceResolver resolver;
    private final ListMultimap<ResourceKey, Resource> unclaimed = ArrayListMultimap.create();
    private final Map<ResourceKey, DesiredResource> claimed = new HashMap<>();
    private final List<Change> changes = new ArrayList<>();
    private final Set<Problem> problems = new LinkedHashSet<>();

    private Diff(Observed observed, List<DesiredResource> desired) {
        this.observed = observed;
        this.resolver = new ResourceResolver(observed, desired);
        observed.ours().forEach(resource -> unclaimed.put(ResourceKey.of(resource), resource));
    }

    /** Plans one scope. A desired resource has its own provenance, and {@code removalProvenance} gives one to a removal. */
    public static Plan between(
            Scope scope,
            List<DesiredResource> desired,
            Observed observed,
            Function<Resource, Provenance> removalProvenance) {
        Diff diff = new Diff(observed.adopting(desired), desired);
        desired.forEach(diff::planResource);
        diff.unclaimed
                .values()
                .forEach(resource -> diff.changes.add(new Change(resource, null, removalProvenance.apply(resource))));
        if (scope == Scope.HOST) {
            // The failure is reported even if nothing is desired in that subsystem, because it may hold a stale
            // resource.
            observed.unreadable()
                    .values()
                    .forEach(detail -> diff.problems.add(
                            Provenance.HOST.error(ProblemCode.READ_FAILED, detail.cause(), detail.cure())));
        }
        return new Plan(ChangeOrder.of(scope, diff.changes), List.copyOf(diff.problems));
    }

    private void planResource(DesiredResource desired) {
        Provenance provenance = desired.provenance();
        ErrorDetail unreadable =
                observed.unreadable().get(desired.resource().kind().subsystem());
        if (unreadable != null) {
            problems.add(provenance.error(ProblemCode.READ_FAILED, unreadable.cause(), unreadable.cure()));
            return;
        }
        try {
            resolver.resolve(desired)
                    .filter(resolved -> !resolved.provided())
                    .ifPresent(resolved -> claim(new DesiredResource(resolved.resource(), provenance, desired.mode())));
            if (resolver.isEdited(desired.resource())) {
                problems.add(provenance.notice(
                        ProblemCode.RESOLV_CONF_EDITED,
                        "the container's resolv.conf was edited; the edit stays, and netmoor is still among its servers",
                        "restart the container to undo the edit"));
            }
        } catch (BadInputException obstacle) {
            problems.add(provenance.error(ProblemCode.CHANGE_BLOCKED, obstacle.reason(), obstacle.cure()));
        }
    }

    private void claim(DesiredResource desired) {
        Resource resource = desired.resource();
        DesiredResource winner = claimed.putIfAbsent(ResourceKey.of(resource), desired);
        if (winner != null) {
            if (!winner.resource().equals(resource) && desired.mode() == DesiredResource.Mode.ENSURE) {
                problems.add(desired.provenance()
                        .error(
                                ProblemCode.SETTING_CONFLICT,
                                resource + " loses to " + winner.resource() + " (" + winner.provenance() + ")",
                                "remove one of the two"));
            }
            return;
        }
        // The kernel lets several routes share a key. The desired one stays if it exists, and the others are removed.
        List<Resource> present = unclaimed.get(ResourceKey.of(resource));
        if (!present.remove(resource)) {
            changes.add(new Change(present.isEmpty() ? null : present.remove(0), resource, desired.provenance()));
        }
    }
}
