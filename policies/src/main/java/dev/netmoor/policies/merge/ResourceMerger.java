package dev.netmoor.policies.merge;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.api.PolicyResult;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Merges the resources of all policies. It keeps its state between passes and visits only the results that changed, so
 * a scope without changes keeps the same list instance. Not thread-safe.
 */
public final class ResourceMerger {
    private Map<Owner, PolicyResult> merged = new HashMap<>();
    private final Map<Scope, ScopeMerger> scopes = new LinkedHashMap<>();

    /** Returns the resources of each scope that has any, in order of precedence. */
    @SuppressWarnings("ReferenceEquality") // The cache returns the same instance for an unchanged result.
    public Map<Scope, List<DesiredResource>> merge(List<Contribution> contributions) {
        Map<Owner, PolicyResult> previous = merged;
        merged = Maps.newHashMapWithExpectedSize(contributions.size());
        for (Contribution contribution : contributions) {
            PolicyResult before = previous.remove(contribution.owner());
            if (merged.put(contribution.owner(), contribution.result()) != null) {
                throw new IllegalStateException("Two policies have the same owner: " + contribution.owner());
            }
            if (before != contribution.result()) {
                replace(contribution.owner(), before == null ? PolicyResult.EMPTY : before, contribution.result());
            }
        }
        previous.forEach((owner, result) -> replace(owner, result, PolicyResult.EMPTY));

        scopes.values().removeIf(ScopeMerger::isEmpty);
        Map<Scope, List<DesiredResource>> resources = Maps.newLinkedHashMapWithExpectedSize(scopes.size());
        scopes.forEach((scope, merger) -> resources.put(scope, merger.resources()));
        return Collections.unmodifiableMap(resources);
    }

    /** Equal resources are replaced too, because equality can ignore how a resource is written, as for a rendered file. */
    private void replace(Owner owner, PolicyResult before, PolicyResult after) {
        for (Scope scope :
                Sets.union(before.resources().keySet(), after.resources().keySet())) {
            scopes.computeIfAbsent(scope, first -> new ScopeMerger()).replace(owner, after.in(scope));
        }
    }
}
