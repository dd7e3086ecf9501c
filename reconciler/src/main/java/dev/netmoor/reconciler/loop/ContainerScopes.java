package dev.netmoor.reconciler.loop;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.ConntrackWalks;
import dev.netmoor.reconciler.loop.scope.ScopeReconciler;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Keeps a reconciler for each container that has resources or is yet to be read. */
final class ContainerScopes {
    private final Kernel kernel;
    private final Consumer<List<AppliedChange>> changeListener;
    private final Map<Sandbox, ScopeReconciler> managed = new LinkedHashMap<>();

    /** The containers that have work or problems. A pass spends no time on the others. */
    private final Map<Sandbox, ScopeReconciler> active = new LinkedHashMap<>();

    /** Every container is read once, even without settings, because an earlier daemon may have left resources in it. */
    private final Set<Sandbox> seen = new HashSet<>();

    ContainerScopes(Kernel kernel, Consumer<List<AppliedChange>> changeListener) {
        this.kernel = kernel;
        this.changeListener = changeListener;
    }

    /** Gives each running container its desired resources, and lets go of those that no longer run. */
    void distribute(DockerState docker, Desired desired) {
        int running = 0;
        for (Container container : docker.containers()) {
            Sandbox sandbox = container.sandbox();
            if (sandbox != null) {
                running++;
                distribute(sandbox, container.name(), desired.in(sandbox));
            }
        }
        if (seen.size() > running) {
            Set<Sandbox> ended =
                    Sets.difference(seen, new HashSet<>(docker.sandboxes())).immutableCopy();
            seen.removeAll(ended);
            release(Sets.intersection(ended, managed.keySet()));
        }
    }

    private void distribute(Sandbox sandbox, String name, List<DesiredResource> resources) {
        ScopeReconciler scope = managed.get(sandbox);
        if (scope == null && (seen.add(sandbox) || !resources.isEmpty())) {
            scope = new ScopeReconciler(sandbox, kernel, ConntrackWalks.inline(), changeListener);
            managed.put(sandbox, scope);
        }
        if (scope != null && scope.setDesired(resources, name)) {
            active.put(sandbox, scope);
        }
    }

    void markDirty(Sandbox sandbox, Set<Subsystem> subsystems) {
        ScopeReconciler scope = managed.get(sandbox);
        if (scope != null) {
            scope.markDirty(subsystems);
            active.put(sandbox, scope);
        }
    }

    void markAllDirty() {
        managed.keySet().forEach(sandbox -> markDirty(sandbox, ReadSet.ALL.whole()));
    }

    Collection<ScopeReconciler> active() {
        return active.values();
    }

    Stream<Sandbox> awaitingRetry() {
        return active.entrySet().stream()
                .filter(entry -> entry.getValue().due().isPresent())
                .map(Map.Entry::getKey);
    }

    /** Ends a pass. The containers that need nothing more stop being active. */
    void retireFinished() {
        release(Maps.filterValues(active, scope -> scope.state() == ScopeReconciler.State.UNMANAGED)
                .keySet());
        active.values().removeIf(scope -> scope.state() == ScopeReconciler.State.CONVERGED);
    }

    private void release(Set<Sandbox> done) {
        for (Sandbox sandbox : List.copyOf(done)) {
            managed.remove(sandbox);
            active.remove(sandbox);
            FailureBarrier.run(() -> kernel.release(sandbox));
        }
    }

    Map<Scope, Observed> observedBeside(Observed ofHost) {
        ImmutableMap.Builder<Scope, Observed> observed = ImmutableMap.builderWithExpectedSize(managed.size() + 1);
        managed.forEach((sandbox, scope) -> observed.put(sandbox, scope.observed()));
        return observed.put(Scope.HOST, ofHost).buildOrThrow();
    }
}
