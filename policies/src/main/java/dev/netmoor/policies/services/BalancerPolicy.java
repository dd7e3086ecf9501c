package dev.netmoor.policies.services;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.ResolvedService;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.model.settings.Balancer;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.ports.DnatSupport;
import dev.netmoor.policies.ports.FloatingIpPolicy;
import dev.netmoor.policies.ports.PortClaim;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code services} in the policy file: spreads new connections over a service's healthy members. */
public final class BalancerPolicy {
    private final Topology topology;
    private final PolicyOutput output;
    private final DnatSupport forwarding;
    private final ListMultimap<String, Binding> fronts = ArrayListMultimap.create();

    public BalancerPolicy(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
        this.forwarding = new DnatSupport(topology, output);
    }

    /** The host's ports that services ask for, each with whose it is. */
    public Map<PortClaim, Balancer> claims() {
        Map<PortClaim, Balancer> claims = new LinkedHashMap<>();
        for (Balancer balancer : balancers()) {
            for (SourcedSetting<Setting.Publish> item : balancer.publish().all(Setting.Publish.class)) {
                IpAddress bound = item.setting().hostAddress();
                List<Family> families = bound != null
                        ? List.of(bound.family())
                        : Stream.of(Family.values())
                                .filter(family -> family == Family.IPV4
                                        || membersOf(balancer).values().stream()
                                                .anyMatch(member -> topology.dnatTarget(member, family)
                                                        .isPresent()))
                                .toList();
                claims.put(new PortClaim(PortClaim.Claimant.of(balancer), item, families), balancer);
            }
        }
        return claims;
    }

    /** Returns every service that has a member. */
    public List<ResolvedService> wish(List<PortClaim.Grant> granted) {
        Map<PortClaim, PortRange> grants =
                granted.stream().collect(Collectors.toMap(PortClaim.Grant::claim, PortClaim.Grant::ports));
        for (Balancer balancer : balancers()) {
            reportIfIdle(balancer);
            balancer.vips().stream().filter(vip -> isFree(vip, balancer)).forEach(vip -> {
                output.add(Scope.HOST, new VirtualAddress(vip), causeOf(balancer));
                balancer.ports()
                        .forEach(port -> balance(
                                balancer,
                                new Binding(vip, new Ports(port.protocol(), PortRange.of(port.front()))),
                                true,
                                port.target()));
            });
        }
        claims().forEach((claim, balancer) ->
                Optional.ofNullable(grants.get(claim)).ifPresent(ports -> publish(balancer, claim, ports)));
        return topology.peers().services().stream()
                .map(service -> service.resolved(fronts.get(service.qualifiedName())))
                .toList();
    }

    private void publish(Balancer balancer, PortClaim claim, PortRange hostPorts) {
        int shift = claim.publish().containerPorts().range().first() - hostPorts.first();
        hostPorts.stream()
                .forEach(port -> claim.bindings(PortRange.of(port))
                        .forEach(front -> balance(balancer, front, false, port + shift)));
    }

    private void balance(Balancer balancer, Binding front, boolean virtual, int targetPort) {
        Provenance cause = causeOf(balancer);
        serviceOf(balancer).ifPresent(service -> fronts.put(service.qualifiedName(), front));
        SortedMap<Integer, Topology.EndpointAddress> healthy = new TreeMap<>();
        membersOf(balancer)
                .forEach((number, member) -> topology.dnatTarget(
                                member, front.address().family())
                        .ifPresent(seat -> {
                            forwarding.wantWayBack(member, seat, cause);
                            forwarding.wantLoopback(front.address(), seat, cause);
                            if (member.isHealthy()) {
                                healthy.put(number, seat);
                            }
                        }));
        if (healthy.isEmpty()) {
            output.add(Scope.HOST, new RejectPort(front), cause);
            return;
        }
        for (Buckets.Run run : Buckets.among(List.copyOf(healthy.keySet()))) {
            IpAddress target = requireNonNull(healthy.get(run.member())).address();
            output.add(
                    Scope.HOST,
                    new BackendBuckets(
                            front, virtual, balancer.affinity(), run.first(), run.last(), target, targetPort),
                    cause);
        }
    }

    private boolean isFree(IpAddress vip, Balancer balancer) {
        Optional<String> owner = FloatingIpPolicy.ownerOf(vip, topology)
                .or(() -> output.onHost(AddressForward.class)
                        .filter(floating -> floating.from().equals(vip))
                        .findAny()
                        .map(floating -> "is a floating IP"));
        owner.ifPresent(reason -> output.report(causeOf(balancer)
                .error(ProblemCode.ADDRESS_IN_USE, vip + " " + reason, "choose an address that nothing else uses")));
        return owner.isEmpty();
    }

    private void reportIfIdle(Balancer balancer) {
        Collection<ResolvedContainer> members = membersOf(balancer).values();
        Provenance cause = causeOf(balancer);
        String name = balancer.service();
        if (members.isEmpty()) {
            output.report(cause.pending(
                    ProblemCode.PEER_ABSENT,
                    Policies.NO_SUCH_PEER + name + ", so connections to it are refused",
                    "start it; if several projects have that service, write " + name + ".PROJECT"));
        } else if (members.stream().noneMatch(ResolvedContainer::isHealthy)) {
            output.report(cause.pending(
                    ProblemCode.PEER_UNHEALTHY,
                    "no member of " + name + " is healthy, so connections to it are refused",
                    "wait for its health check, or see why that fails"));
        }
        members.stream()
                .filter(member -> Stream.of(Family.values())
                        .allMatch(family -> topology.dnatTarget(member, family).isEmpty()))
                .forEach(member -> output.report(cause.error(
                        ProblemCode.ADDRESS_MISSING,
                        member.name() + " has no address that " + name + " could lead to",
                        "connect it to a bridge network that is not internal")));
    }

    /** A lone container is a service of one. */
    private SortedMap<Integer, ResolvedContainer> membersOf(Balancer balancer) {
        return serviceOf(balancer).map(Service::byNumber).orElseGet(() -> {
            SortedMap<Integer, ResolvedContainer> lone = new TreeMap<>();
            topology.peers().find(new Peer.Named(balancer.service()), null).forEach(member -> lone.put(1, member));
            return lone;
        });
    }

    private Optional<Service> serviceOf(Balancer balancer) {
        return topology.peers().service(new Peer.Named(balancer.service()), null);
    }

    private List<Balancer> balancers() {
        return topology.inventory().policy().services();
    }

    private static Provenance causeOf(Balancer balancer) {
        return Provenance.inPolicy(balancer.place(), ProblemSource.Type.SERVICE, balancer.service());
    }
}
