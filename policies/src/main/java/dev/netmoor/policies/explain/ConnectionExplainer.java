package dev.netmoor.policies.explain;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Traces a connection over the desired resources and over those in the kernel, and tells where the two differ. */
public final class ConnectionExplainer {
    private final KernelView kernel;
    private final TracedHost asDesired;
    private final TracedHost asInForce;

    /** A container that {@code observed} lacks is assumed to be as Docker and the settings make it. */
    public ConnectionExplainer(Inventory inventory, Desired desired, Map<Scope, Observed> observed) {
        this.kernel = new KernelView(desired, observed);
        Topology topology = TopologyResolver.resolve(inventory);
        Desired inForce = kernel.resourcesInForce();
        List<NameGrant> grants = observed.getOrDefault(Scope.HOST, Observed.NOTHING)
                .foreign(NameGrant.class)
                .toList();
        FirewallTable firewall = new FirewallTable(desired.in(Scope.HOST), grants);
        this.asDesired = new TracedHost(
                topology, kernel.desiredWithDevices(), kernel.readable(), new FirewallTracer(firewall, firewall));
        this.asInForce = new TracedHost(
                topology,
                inForce,
                kernel.readable(),
                new FirewallTracer(firewall, new FirewallTable(inForce.in(Scope.HOST), grants)));
    }

    /** Answers for what the kernel holds. Throws {@link BadInputException} if one of the two ends does not exist. */
    public TraceResult on(ConnectionQuery query) {
        Trace intended = new ConnectionTracer(asDesired, query).trace();
        Trace actual = new ConnectionTracer(asInForce, query).trace();
        List<TraceResult.Gap> gaps = Stream.concat(intended.decisions().stream(), actual.decisions().stream())
                .flatMap(decision -> kernel.gapsOf(decision.provenance()).stream())
                .distinct()
                .toList();
        if (!gaps.isEmpty() && !actual.path().equals(intended.path()) && !usesLeftover(actual)) {
            // Without its forward, a connection ends at the host.
            return new Trace(intended.path(), List.of(Decision.ofKernel(false, "it does not forward that port")))
                    .toResult(gaps);
        }
        if (gaps.isEmpty() && !actual.equals(intended)) {
            return actual.toResult(
                    List.of(new TraceResult.Gap(null, "host", "the kernel still holds what no setting asks for")));
        }
        return actual.toResult(gaps);
    }

    /** Answers for the desired resources, as if the kernel held them all. It throws like {@link #on}. */
    public TraceResult asDesired(ConnectionQuery query) {
        return new ConnectionTracer(asDesired, query).trace().toResult(List.of());
    }

    private static boolean usesLeftover(Trace trace) {
        return trace.decisions().stream()
                .anyMatch(decision -> decision.provenance().equals(KernelView.LEFT_OVER));
    }
}
