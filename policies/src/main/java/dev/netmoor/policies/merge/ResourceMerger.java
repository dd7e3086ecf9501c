package dev.netmoor.policies.merge;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.api.PolicyResult;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Merges the resources of all policies. It keeps its state between passes and visits only the results that changed, so
 * a scope without changes keeps the same list instance. Not thread-safe.
 */
public final class ResourceMerger {
    private List<Contribution> merged = List.of();
    private final Set<Owner> owners = new HashSet<>();
    private final Map<Scope, ScopeMerger> scopes = new HashMap<>();
    private final Map<Scope, List<DesiredResource>> resources = new LinkedHashMap<>();

    /** Returns the resources of each scope that has any, in order of precedence. */
    public Map<Scope, List<DesiredResource>> merge(List<Contribution> contributions) {
        Delta<Contribution> delta = Delta.between(merged, contributions);
        Set<Owner> released = delta.gone().stream().map(Contribution::owner).collect(Collectors.toSet());
        Set<Owner> taken = new HashSet<>();
        for (Contribution come : delta.come()) {
            if (!taken.add(come.owner()) || (owners.contains(come.owner()) && !released.contains(come.owner()))) {
                throw new IllegalStateException("Two policies have the same owner: " + come.owner());
            }
        }
        owners.removeAll(released);
        owners.addAll(taken);
        merged = List.copyOf(contributions);

        Set<Scope> changed = new LinkedHashSet<>();
        delta.gone().forEach(gone -> replace(gone.owner(), gone.result(), PolicyResult.EMPTY, changed));
        delta.come().forEach(come -> replace(come.owner(), PolicyResult.EMPTY, come.result(), changed));
        for (Scope scope : changed) {
            ScopeMerger merger = requireNonNull(scopes.get(scope));
            if (merger.isEmpty()) {
                scopes.remove(scope);
                resources.remove(scope);
            } else {
                resources.put(scope, merger.resources());
            }
        }
        return ImmutableMap.copyOf(resources);
    }

    private void replace(Owner owner, PolicyResult before, PolicyResult after, Set<Scope> changed) {
        for (Scope scope :
                Sets.union(before.resources().keySet(), after.resources().keySet())) {
            scopes.computeIfAbsent(scope, first -> new ScopeMerger()).replace(owner, after.in(scope));
            changed.add(scope);
        }
    }
}
