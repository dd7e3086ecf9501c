package dev.netmoor.policies.services;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.topology.Peers;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.Collection;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;

/** {@code services} in the policy file: spreads new connections over one service's healthy members. */
public record BalancerPolicy(ResolvedBalancer resolved) implements Policy {

    public static void select(Balancers balancers, Selection selection) {
        balancers.all().forEach(resolved -> selection.add(resolved.balancer().service(), new BalancerPolicy(resolved)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        reportMissingMembers(output);
        resolved.vips().forEach(vip -> output.addOnHost(new VirtualAddress(vip), resolved.provenance()));
        // Unhealthy members also get the return path, which their open connections still use.
        resolved.frontends().stream()
                .map(frontend -> frontend.binding().address())
                .distinct()
                .forEach(
                        address -> resolved.members().values().forEach(member -> supportDnat(address, member, output)));
        resolved.frontends().forEach(frontend -> balance(frontend, output));
    }

    private void supportDnat(IpAddress frontend, ResolvedContainer member, PolicyOutput output) {
        member.dnatTarget(frontend.family()).ifPresent(target -> {
            DnatSupport.addReturnPath(member, target, resolved.provenance(), output);
            DnatSupport.addLoopback(frontend, target, resolved.provenance(), output);
        });
    }

    private void balance(ResolvedBalancer.Frontend frontend, PolicyOutput output) {
        SortedMap<Integer, Forward> backends = resolved.backendsOf(frontend);
        if (backends.isEmpty()) {
            output.addOnHost(new RejectPort(frontend.binding()), resolved.provenance());
            return;
        }
        for (Buckets.Range run : Buckets.among(List.copyOf(backends.keySet()))) {
            IpAddress target =
                    requireNonNull(backends.get(run.member())).target().ip();
            output.addOnHost(
                    new BackendBuckets(
                            frontend.binding(),
                            frontend.isVirtual(),
                            resolved.balancer().affinity(),
                            run.first(),
                            run.last(),
                            target,
                            frontend.targetPort()),
                    resolved.provenance());
        }
    }

    private void reportMissingMembers(PolicyOutput output) {
        Collection<ResolvedContainer> members = resolved.members().values();
        Provenance provenance = resolved.provenance();
        String name = resolved.balancer().service();
        if (members.isEmpty()) {
            output.report(provenance.pending(
                    ProblemCode.PEER_ABSENT,
                    Peers.absent(name) + ", so connections to it are refused",
                    "start it; if several projects have that service, write " + name + ".PROJECT"));
        } else if (members.stream().noneMatch(ResolvedContainer::isHealthy)) {
            output.report(provenance.pending(
                    ProblemCode.PEER_UNHEALTHY,
                    "no member of " + name + " is healthy, so connections to it are refused",
                    "wait for its health check, or see why that fails"));
        }
        members.stream()
                .filter(member -> Stream.of(Family.values())
                        .allMatch(family -> member.dnatTarget(family).isEmpty()))
                .forEach(member -> output.report(provenance.error(
                        ProblemCode.ADDRESS_MISSING,
                        member.name() + " has no address that " + name + " could lead to",
                        "connect it to a bridge network that is not internal")));
    }
}
