package dev.netmoor.policies.explain;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks up the DNAT from the host's addresses to containers, in the order that the kernel tries them. */
final class DnatLookup {
    /**
     * Where a connection to one of the host's addresses leads.
     *
     * @param dialled null for any of the host's addresses
     * @param traffic what the target gets
     */
    record Dnat(
            @Nullable IpAddress dialled,
            Traffic dialledTraffic,
            IpAddress target,
            Traffic traffic,
            Mechanism mechanism,
            Decision decision) {
        boolean isDockers() {
            return mechanism != Mechanism.NETMOOR;
        }

        boolean relayed() {
            return mechanism == Mechanism.DOCKER_PROXY;
        }
    }

    enum Mechanism {
        NETMOOR,
        /** Docker's DNAT, or docker-proxy for the clients that this leaves out. */
        DOCKER,
        /** From IPv6 to IPv4, which only docker-proxy can do. */
        DOCKER_PROXY
    }

    /** Ports of the host that lead to as many of a container's, from {@code firstPort} on. */
    private record Forward(Binding from, IpAddress target, int firstPort, Mechanism mechanism, Decision decision) {
        Dnat dialledAt(IpAddress address, Traffic traffic) {
            Traffic translated = traffic.toPort(traffic.ports().first() + shift());
            return new Dnat(address.isAny() ? null : address, traffic, target, translated, mechanism, decision);
        }

        Optional<Dnat> leadingTo(Traffic traffic) {
            int port = traffic.ports().first() - shift();
            return from.ports().range().contains(port)
                            && from.ports().protocol().number() == traffic.firstProtocol()
                    ? Optional.of(dialledAt(from.address(), traffic.toPort(port)))
                    : Optional.empty();
        }

        private int shift() {
            return firstPort - from.ports().range().first();
        }
    }

    private final List<Forward> ours = new ArrayList<>();
    private final List<DesiredResource> floating = new ArrayList<>();
    private final List<Forward> dockers = new ArrayList<>();
    private final Set<IpAddress> virtual = new HashSet<>();
    private final Set<Binding> exempt = new HashSet<>();

    DnatLookup(Topology topology, Desired desired) {
        for (DesiredResource entry : desired.in(Scope.HOST)) {
            if (entry.resource() instanceof PortForward forward) {
                ours.add(new Forward(
                        forward.from(),
                        forward.target(),
                        forward.targetPorts().first(),
                        Mechanism.NETMOOR,
                        new Decision(true, entry.provenance(), "publishes " + forward.from())));
            } else if (entry.resource() instanceof BackendBuckets buckets && buckets.firstBucket() == 0) {
                ours.add(new Forward(
                        buckets.front(),
                        buckets.target(),
                        buckets.targetPort(),
                        Mechanism.NETMOOR,
                        new Decision(
                                true,
                                entry.provenance(),
                                "balances " + buckets.front() + "; this is about one of its members")));
            } else if (entry.resource() instanceof VirtualAddress vip) {
                virtual.add(vip.address());
            } else if (entry.resource() instanceof PortExemption exemption) {
                exempt.add(exemption.listener());
            } else if (entry.resource() instanceof AddressForward) {
                floating.add(entry);
            }
        }
        for (ResolvedContainer container : topology.localContainers()) {
            for (Container.DockerPort port : container.docker().dockerPorts()) {
                Family family = port.binding().address().family();
                Decision decision = new Decision(
                        true, Provenance.of(container.name(), "docker run -p"), "publishes " + port.binding());
                container
                        .dnatTarget(family)
                        .or(() -> container.dnatTarget(Family.IPV4))
                        .ifPresent(endpoint -> dockers.add(new Forward(
                                port.binding(),
                                endpoint.ip(),
                                port.containerPort(),
                                endpoint.ip().family() == family ? Mechanism.DOCKER : Mechanism.DOCKER_PROXY,
                                decision)));
            }
        }
    }

    boolean isVirtual(@Nullable IpAddress address) {
        return virtual.contains(address);
    }

    /** What takes this traffic to the host. The address is "any" for one that nothing is bound to. */
    Optional<Dnat> at(IpAddress address, Traffic traffic) {
        if (traffic.asPorts()
                .filter(port -> exempt.contains(new Binding(address, port)))
                .isPresent()) {
            return Optional.empty();
        }
        Predicate<Binding> bound = from -> from.address().equals(address);
        Predicate<Binding> any = from -> from.address().equals(IpAddress.any(address.family())) && !isVirtual(address);
        boolean noDnat = address.isLoopback() && address.family() == Family.IPV6;
        return first(ours, bound, address, traffic)
                .or(() -> floatingAt(forward -> forward.from().equals(address), traffic))
                .or(() -> noDnat ? Optional.empty() : first(ours, any, address, traffic))
                .or(() -> first(dockers, bound.or(any), address, traffic));
    }

    /** What lets a machine outside reach a container with this traffic. */
    Optional<Dnat> to(Set<IpAddress> targets, Family family, Traffic traffic) {
        return Stream.concat(ours.stream(), dockers.stream())
                .filter(each ->
                        targets.contains(each.target()) && isPublic(each.from().address(), family))
                .flatMap(each -> each.leadingTo(traffic).stream())
                .findFirst()
                .or(() -> floatingAt(
                        forward -> forward.from().family() == family && targets.contains(forward.target()), traffic));
    }

    private boolean isPublic(IpAddress address, Family family) {
        return address.family() == family && !address.isLoopback() && !isVirtual(address);
    }

    private static Optional<Dnat> first(
            List<Forward> forwards, Predicate<Binding> matches, IpAddress address, Traffic traffic) {
        return forwards.stream()
                .filter(each -> matches.test(each.from())
                        && Traffic.of(each.from().ports()).contains(traffic))
                .findFirst()
                .map(each -> each.dialledAt(address, traffic));
    }

    private Optional<Dnat> floatingAt(Predicate<AddressForward> matches, Traffic traffic) {
        return floating.stream()
                .filter(entry -> matches.test((AddressForward) entry.resource()))
                .findFirst()
                .map(entry -> {
                    AddressForward forward = (AddressForward) entry.resource();
                    Decision decision = new Decision(true, entry.provenance(), "holds " + forward.from());
                    return new Dnat(forward.from(), traffic, forward.target(), traffic, Mechanism.NETMOOR, decision);
                });
    }
}
