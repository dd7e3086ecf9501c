package dev.netmoor.policies;

import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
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
     * Where one port of the host leads.
     *
     * @param relayed true if it leads from IPv6 to IPv4, which only docker-proxy can do
     */
    record Entrance(
            Binding from, IpAddress target, int targetPort, boolean dockers, boolean relayed, Verdict.Reason reason) {}

    private record Forward(PortForward forward, Verdict.Reason reason) {}

    private final List<Forward> ours = new ArrayList<>();
    private final List<Wanted> floating = new ArrayList<>();
    private final List<Entrance> dockers = new ArrayList<>();
    private final Set<IpAddress> virtual = new HashSet<>();
    private final Set<Binding> exempt = new HashSet<>();

    Entrances(Roster roster, Desired desired) {
        for (Wanted wanted : desired.in(Scope.HOST)) {
            if (wanted.resource() instanceof PortForward forward) {
                ours.add(new Forward(forward, Verdict.Reason.of(true, wanted.cause(), "publishes " + forward.from())));
            } else if (wanted.resource() instanceof Share share && share.firstBucket() == 0) {
                ours.add(new Forward(
                        new PortForward(share.front(), share.target(), PortRange.of(share.targetPort())),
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
                        .ifPresent(seat -> dockers.add(new Entrance(
                                port.binding(),
                                seat.address(),
                                port.containerPort(),
                                true,
                                seat.address().family() != family,
                                reason)));
            }
        }
    }

    boolean isVirtual(@Nullable IpAddress address) {
        return virtual.contains(address);
    }

    /** What takes a connection to this port of the host. The address is "any" for one that nothing is bound to. */
    Optional<Entrance> at(IpAddress address, Protocol protocol, int port) {
        Binding dialled = new Binding(address, new Ports(protocol, PortRange.of(port)));
        if (exempt.contains(dialled)) {
            return Optional.empty();
        }
        Predicate<Binding> bound = from -> from.address().equals(address) && from.competesWith(dialled);
        Predicate<Binding> any = from -> from.address().isAny() && from.competesWith(dialled) && !isVirtual(address);
        boolean noDnat = address.isLoopback() && address.family() == Family.IPV6;
        return oursAt(bound, port)
                .or(() -> floatingAt(forward -> forward.from().equals(address), dialled.ports()))
                .or(() -> noDnat ? Optional.empty() : oursAt(any, port))
                .or(() -> dockers.stream()
                        .filter(entrance -> bound.or(any).test(entrance.from()))
                        .findFirst());
    }

    /** What lets a machine outside reach this port of a container. */
    Optional<Entrance> to(Set<IpAddress> targets, Family family, Protocol protocol, int port) {
        Stream<Entrance> published = ours.stream()
                .filter(our -> our.forward().targetPorts().contains(port))
                .map(our ->
                        new Entrance(our.forward().from(), our.forward().target(), port, false, false, our.reason()));
        return Stream.concat(published, dockers.stream().filter(entrance -> entrance.targetPort() == port))
                .filter(entrance -> targets.contains(entrance.target())
                        && entrance.from().ports().protocol() == protocol)
                .filter(entrance -> entrance.from().address().family() == family
                        && !entrance.from().address().isLoopback()
                        && !isVirtual(entrance.from().address()))
                .findFirst()
                .or(() -> floatingAt(
                        forward -> forward.from().family() == family && targets.contains(forward.target()),
                        new Ports(protocol, PortRange.of(port))));
    }

    private Optional<Entrance> oursAt(Predicate<Binding> matches, int port) {
        return ours.stream()
                .filter(our -> matches.test(our.forward().from()))
                .findFirst()
                .map(our -> new Entrance(
                        our.forward().from(),
                        our.forward().target(),
                        our.forward().targetOf(port).port(),
                        false,
                        false,
                        our.reason()));
    }

    private Optional<Entrance> floatingAt(Predicate<AddressForward> matches, Ports port) {
        return floating.stream()
                .filter(wanted -> matches.test((AddressForward) wanted.resource()))
                .findFirst()
                .map(wanted -> {
                    AddressForward forward = (AddressForward) wanted.resource();
                    return new Entrance(
                            new Binding(forward.from(), port),
                            forward.target(),
                            port.range().first(),
                            false,
                            false,
                            Verdict.Reason.of(true, wanted.cause(), "holds " + forward.from()));
                });
    }
}
