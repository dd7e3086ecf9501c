package dev.netmoor.policies;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.AddressForward;
import dev.netmoor.model.resource.PortExemption;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Share;
import dev.netmoor.model.resource.VirtualAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ways from the host's addresses into containers, in the order that the kernel tries them. */
final class Entrances {
    /**
     * Where a connection to one of the host's addresses leads.
     *
     * @param dialled null for any of the host's addresses
     * @param traffic what the target gets
     */
    record Entrance(
            @Nullable IpAddress dialled,
            Traffic dialledTraffic,
            IpAddress target,
            Traffic traffic,
            Mechanism mechanism,
            Verdict.Reason reason) {
        boolean dockers() {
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
    private record Forward(Binding from, IpAddress target, int firstPort, Mechanism mechanism, Verdict.Reason reason) {
        Entrance dialledAt(IpAddress address, Traffic traffic) {
            Traffic translated = traffic.toPort(traffic.ports().first() + shift());
            return new Entrance(address.isAny() ? null : address, traffic, target, translated, mechanism, reason);
        }

        Optional<Entrance> leadingTo(Traffic traffic) {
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
    private final List<Wanted> floating = new ArrayList<>();
    private final List<Forward> dockers = new ArrayList<>();
    private final Set<IpAddress> virtual = new HashSet<>();
    private final Set<Binding> exempt = new HashSet<>();

    Entrances(Roster roster, Desired desired) {
        for (Wanted wanted : desired.in(Scope.HOST)) {
            if (wanted.resource() instanceof PortForward forward) {
                ours.add(new Forward(
                        forward.from(),
                        forward.target(),
                        forward.targetPorts().first(),
                        Mechanism.NETMOOR,
                        Verdict.Reason.of(true, wanted.cause(), "publishes " + forward.from())));
            } else if (wanted.resource() instanceof Share share && share.firstBucket() == 0) {
                ours.add(new Forward(
                        share.front(),
                        share.target(),
                        share.targetPort(),
                        Mechanism.NETMOOR,
                        Verdict.Reason.of(
                                true,
                                wanted.cause(),
                                "balances " + share.front() + "; this is about one of its members")));
            } else if (wanted.resource() instanceof VirtualAddress vip) {
                virtual.add(vip.address());
            } else if (wanted.resource() instanceof PortExemption exemption) {
                exempt.add(exemption.listener());
            } else if (wanted.resource() instanceof AddressForward) {
                floating.add(wanted);
            }
        }
        for (Member member : roster.members()) {
            for (Container.DockerPort port : member.container().dockerPorts()) {
                Family family = port.binding().address().family();
                Verdict.Reason reason =
                        new Verdict.Reason(true, member.name(), "docker run -p", "publishes " + port.binding());
                roster.frontSeat(member, family)
                        .or(() -> roster.frontSeat(member, Family.IPV4))
                        .ifPresent(seat -> dockers.add(new Forward(
                                port.binding(),
                                seat.address(),
                                port.containerPort(),
                                seat.address().family() == family ? Mechanism.DOCKER : Mechanism.DOCKER_PROXY,
                                reason)));
            }
        }
    }

    boolean isVirtual(@Nullable IpAddress address) {
        return virtual.contains(address);
    }

    /** What takes this traffic to the host. The address is "any" for one that nothing is bound to. */
    Optional<Entrance> at(IpAddress address, Traffic traffic) {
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
    Optional<Entrance> to(Set<IpAddress> targets, Family family, Traffic traffic) {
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

    private static Optional<Entrance> first(
            List<Forward> forwards, Predicate<Binding> matches, IpAddress address, Traffic traffic) {
        return forwards.stream()
                .filter(each -> matches.test(each.from())
                        && Traffic.of(each.from().ports()).contains(traffic))
                .findFirst()
                .map(each -> each.dialledAt(address, traffic));
    }

    private Optional<Entrance> floatingAt(Predicate<AddressForward> matches, Traffic traffic) {
        return floating.stream()
                .filter(wanted -> matches.test((AddressForward) wanted.resource()))
                .findFirst()
                .map(wanted -> {
                    AddressForward forward = (AddressForward) wanted.resource();
                    Verdict.Reason reason = Verdict.Reason.of(true, wanted.cause(), "holds " + forward.from());
                    return new Entrance(forward.from(), traffic, forward.target(), traffic, Mechanism.NETMOOR, reason);
                });
    }
}
