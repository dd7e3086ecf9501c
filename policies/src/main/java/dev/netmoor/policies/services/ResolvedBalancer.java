package dev.netmoor.policies.services;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Balancer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.ports.Forward;
import dev.netmoor.policies.ports.PortClaim;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One balancer of the policy file, with the containers that it leads to.
 *
 * @param service null if the entry names a single container, or nothing that runs
 * @param members by their number in the service
 * @param frontends empty until the host's ports are allocated
 */
public record ResolvedBalancer(
        Balancer balancer,
        @Nullable Service service,
        SortedMap<Integer, ResolvedContainer> members,
        List<IpAddress> vips,
        List<Frontend> frontends) {

    /** An address and port at which the service takes connections. */
    record Frontend(Binding binding, boolean isVirtual, int targetPort) {}

    static Provenance provenanceOf(Balancer balancer) {
        return Provenance.inPolicy(balancer.place(), ProblemSource.Type.SERVICE, balancer.service());
    }

    Provenance provenance() {
        return provenanceOf(balancer);
    }

    List<PortClaim> claims() {
        List<Family> available = Stream.of(Family.values())
                .filter(family -> family == Family.IPV4
                        || members.values().stream()
                                .anyMatch(member -> member.dnatTarget(family).isPresent()))
                .toList();
        List<PortClaim> claims = new ArrayList<>();
        for (SourcedSetting<Setting.Publish> item : balancer.publish().all(Setting.Publish.class)) {
            IpAddress bound = item.setting().hostAddress();
            claims.add(new PortClaim(
                    PortClaim.Claimant.of(balancer), item, bound == null ? available : List.of(bound.family())));
        }
        return claims;
    }

    /** Returns the balancer with a frontend for each port of its virtual IPs, and for each port that it was granted. */
    ResolvedBalancer withFrontends(Map<PortClaim, PortRange> grants) {
        List<Frontend> all = new ArrayList<>();
        for (IpAddress vip : vips) {
            for (Balancer.Port port : balancer.ports()) {
                all.add(new Frontend(
                        new Binding(vip, new Ports(port.protocol(), PortRange.of(port.front()))), true, port.target()));
            }
        }
        for (PortClaim claim : claims()) {
            PortRange hostPorts = grants.get(claim);
            if (hostPorts != null) {
                int shift = claim.publish().containerPorts().range().first() - hostPorts.first();
                hostPorts.stream()
                        .forEach(port -> claim.bindings(PortRange.of(port))
                                .forEach(binding -> all.add(new Frontend(binding, false, port + shift))));
            }
        }
        return new ResolvedBalancer(balancer, service, members, vips, all);
    }

    /** Returns a forward to each member that can take connections at this frontend, by the member's number. */
    SortedMap<Integer, Forward> backendsOf(Frontend frontend) {
        SortedMap<Integer, Forward> backends = new TreeMap<>();
        members.forEach((number, member) -> member.dnatTarget(
                        frontend.binding().address().family())
                .filter(target -> member.isHealthy())
                .ifPresent(target -> {
                    PortForward rule =
                            new PortForward(frontend.binding(), target.ip(), PortRange.of(frontend.targetPort()));
                    backends.put(number, new Forward(rule, member, target, provenance(), frontend.isVirtual()));
                }));
        return backends;
    }
}
