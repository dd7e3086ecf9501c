package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Pin;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.Reservation;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Peer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The firewall goes by addresses, so those that it relies on are tied to their containers' bridge ports. */
final class PinsPolicy {
    private final Roster roster;
    private final Wishes wishes;
    private final Set<String> pinned = new HashSet<>();

    PinsPolicy(Roster roster, Wishes wishes) {
        this.roster = roster;
        this.wishes = wishes;
    }

    void wish(Filter filter) {
        Member member = filter.member();
        List<BridgePort> ports = roster.portsOfSeats(member);
        ports.forEach(port -> wishes.want(Scope.HOST, new PortGuard(filter.direction(), port.name()), filter.cause()));
        pin(member, filter.cause());
        if (roster.lacksPorts(member)) {
            wishes.report(filter.cause()
                    .pending(
                            ProblemCode.VETH_NOT_FOUND,
                            "netmoor has not found its veth, so its addresses are not pinned to it",
                            "if that lasts, restart the container"));
        }
        for (Filter.Rule rule : filter.rules()) {
            Stream.concat(rule.containers().stream(), singledOut(rule))
                    .forEach(peer -> pin(peer, member.cause(rule.stated())));
        }
    }

    /** Any container on a shared network may be named by a firewall on another host. */
    void wishShared() {
        if (roster.membership().isPresent()) {
            roster.members()
                    .forEach(member -> roster.bridgedSeats(member).stream()
                            .map(Roster.Seat::network)
                            .filter(network -> network.span() != null)
                            .findFirst()
                            .ifPresent(network ->
                                    pin(roster.networkOwner(member), Cause.ofNetwork(member.name(), network))));
        }
    }

    /** The containers in a block that holds only a part of their network. */
    private Stream<Member> singledOut(Filter.Rule rule) {
        if (!(rule.stated().setting().peer() instanceof Peer.Addresses peer)) {
            return Stream.empty();
        }
        Cidr block = peer.block();
        boolean partOfNetwork = roster.inventory().engine().bridgedSubnets().stream()
                .anyMatch(subnet -> subnet.contains(block) && !subnet.equals(block));
        return partOfNetwork
                ? roster.members().stream()
                        .filter(member ->
                                roster.bridgedSeats(member).stream().anyMatch(seat -> block.contains(seat.address())))
                : Stream.empty();
    }

    void pin(Member member, Cause cause) {
        if (!pinned.add(member.name())) {
            return;
        }
        List<BridgePort> ports = roster.portsOfSeats(member);
        for (Roster.Seat seat : roster.bridgedSeats(member)) {
            // A container may answer for any of its addresses on any of its devices.
            ports.forEach(port -> wishes.want(Scope.HOST, new Pin(seat.address(), port.name()), cause));
            if (ports.stream()
                    .anyMatch(port -> port.bridge().equals(seat.network().bridge()))) {
                wishes.want(Scope.HOST, new Reservation(seat.address()), cause);
            }
        }
    }
}
