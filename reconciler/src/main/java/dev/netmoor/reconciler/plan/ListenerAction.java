package dev.netmoor.reconciler.plan;

import com.google.common.base.Suppliers;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.ResourceChunk;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.dns.ResolverFilter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Starts a DNS listener, or stops one if the action is {@code REMOVE}. */
public record ListenerAction(Change.Action action, DnsListener listener, Provenance provenance)
        implements PlannedAction {
    /** Plans the stops before the starts, because a new listener may need the port of an old one. */
    public static List<ListenerAction> plan(Inventory inventory, Desired desired, Set<DnsListener> running) {
        Map<DnsListener, Provenance> needed = desiredListeners(inventory, desired, running);
        Supplier<Map<Scope, String>> names = Suppliers.memoize(desired.docker()::namesByScope);
        Stream<ListenerAction> stops = running.stream()
                .filter(listener -> !needed.containsKey(listener))
                .map(listener -> new ListenerAction(
                        Change.Action.REMOVE,
                        listener,
                        Provenance.unwanted(names.get().get(listener.scope()))));
        Stream<ListenerAction> starts = needed.entrySet().stream()
                .filter(entry -> !running.contains(entry.getKey()))
                .map(entry -> new ListenerAction(Change.Action.ADD, entry.getKey(), entry.getValue()));
        return Stream.concat(stops, starts).toList();
    }

    private static Map<DnsListener, Provenance> desiredListeners(
            Inventory inventory, Desired desired, Set<DnsListener> running) {
        Map<DnsListener, Provenance> listeners = new LinkedHashMap<>();
        Optional.ofNullable(inventory.policy().host().dns())
                .ifPresent(dns -> listeners.put(
                        new DnsListener(Scope.HOST, new Flow.End(dns.address(), dns.port()), false),
                        Provenance.inPolicy(dns.place(), ProblemSource.Type.HOST, null)));
        desired.scopes().forEach((scope, resources) -> {
            if (scope instanceof Sandbox sandbox
                    && !sandbox.isUnborn()
                    && ResourceChunk.mayHave(resources, ResolverFilter.class, ResolvConf.class)) {
                Optional<DesiredResource> filter = first(resources, ResolverFilter.class);
                DnsListener listener = DnsListener.inContainer(sandbox, filter.isPresent());
                // A filter that is only kept, and not created, keeps a running listener but starts none.
                first(resources, ResolvConf.class)
                        .or(() -> filter.filter(item -> item.isMade() || running.contains(listener)))
                        .ifPresent(item -> listeners.put(listener, item.provenance()));
            }
        });
        return listeners;
    }

    private static Optional<DesiredResource> first(List<DesiredResource> resources, Class<? extends Resource> type) {
        for (DesiredResource item : resources) {
            if (type.isInstance(item.resource())) {
                return Optional.of(item);
            }
        }
        return Optional.empty();
    }

    @Override
    public String target() {
        return listener.address().address().bracketed() + ":"
                + listener.address().port();
    }
}
