package dev.netmoor.policies.services;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import dev.netmoor.model.desired.ResolvedService;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.settings.Balancer;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.policies.ports.FloatingIps;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.ports.PortClaim;
import dev.netmoor.policies.ports.PortGrant;
import dev.netmoor.policies.topology.PeerMatch;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** All entries of {@code services} in the policy file. */
public record Balancers(List<ResolvedBalancer> all) {
    public static final Balancers NONE = new Balancers(List.of());

    /** Finds the members of each balancer, and the virtual IPs that it can use. */
    public static Balancers resolve(Topology topology, FloatingIps floatingIps, Consumer<Problem> problems) {
        List<ResolvedBalancer> all = new ArrayList<>();
        for (Balancer balancer : topology.inventory().policy().services()) {
            PeerMatch match = topology.peers().match(new Peer.Named(balancer.service()), null);
            SortedMap<Integer, ResolvedContainer> single = new TreeMap<>();
            match.containers().stream().limit(1).forEach(container -> single.put(1, container));
            List<IpAddress> vips = new ArrayList<>();
            for (IpAddress vip : balancer.vips()) {
                topology.whyInUse(vip)
                        .or(() -> Optional.of("is a floating IP").filter(reason -> floatingIps.holds(vip)))
                        .ifPresentOrElse(
                                reason -> problems.accept(ResolvedBalancer.provenanceOf(balancer)
                                        .error(
                                                ProblemCode.ADDRESS_IN_USE,
                                                vip + " " + reason,
                                                "choose an address that nothing else uses")),
                                () -> vips.add(vip));
            }
            Service service = match.service();
            all.add(new ResolvedBalancer(
                    balancer, service, service == null ? single : service.byNumber(), vips, List.of()));
        }
        return new Balancers(all);
    }

    /** The host's ports that the balancers ask for. */
    public List<PortClaim> claims() {
        return all.stream().flatMap(balancer -> balancer.claims().stream()).toList();
    }

    public Balancers withFrontends(List<PortGrant> granted) {
        Map<PortClaim, PortRange> grants = new HashMap<>();
        granted.forEach(grant -> grants.put(grant.claim(), grant.ports()));
        return new Balancers(
                all.stream().map(balancer -> balancer.withFrontends(grants)).toList());
    }

    public List<Forward> forwards() {
        return all.stream()
                .flatMap(balancer -> balancer.frontends().stream()
                        .flatMap(frontend -> balancer.backendsOf(frontend).values().stream()))
                .toList();
    }

    /** Every service that has a member, with or without a balancer, as {@code status} shows it. */
    public List<ResolvedService> summariesOf(List<Service> services) {
        ListMultimap<String, Binding> frontends = ArrayListMultimap.create();
        for (ResolvedBalancer balancer : all) {
            if (balancer.service() != null) {
                frontends.putAll(
                        balancer.service().qualifiedName(),
                        Lists.transform(balancer.frontends(), ResolvedBalancer.Frontend::binding));
            }
        }
        return services.stream()
                .map(service -> service.summary(frontends.get(service.qualifiedName())))
                .toList();
    }
}
