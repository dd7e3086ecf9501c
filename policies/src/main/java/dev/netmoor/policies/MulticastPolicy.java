package dev.netmoor.policies;

import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Allowance;
import dev.netmoor.model.resource.BridgeSubnet;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.MulticastAllowance;
import dev.netmoor.model.resource.Scope;
import java.util.List;
import java.util.stream.Stream;

/** Lets the broadcast and multicast that {@code allow} and {@code egress} name past the guards on a container's veths. */
record MulticastPolicy(Roster roster, Wishes wishes) {
    private static final Cidr IPV6_GROUPS = Cidr.parse("ff00::/8");

    void wish(Filter filter) {
        List<Filter.Rule> rules = filter.rules().stream()
                .filter(rule -> !isOnlyUnicast(rule.stated().setting().traffic()))
                .toList();
        if (!rules.isEmpty()) {
            roster.bridgedSeats(filter.member()).forEach(seat -> wish(filter, rules, seat));
        }
    }

    private static boolean isOnlyUnicast(Traffic traffic) {
        return Stream.of(Protocol.TCP, Protocol.SCTP)
                .anyMatch(protocol -> Traffic.ofProtocols(protocol.number(), protocol.number())
                        .contains(traffic));
    }

    private void wish(Filter filter, List<Filter.Rule> rules, Roster.Seat seat) {
        boolean inbound = filter.direction() == Direction.INBOUND;
        List<Filter.Rule> byAddress = rules.stream()
                .map(rule -> new Filter.Rule(
                        rule.stated(),
                        rule.containers(),
                        inbound ? senders(rule, seat) : groups(rule),
                        inbound && rule.host() && seat.address().family() == Family.IPV6))
                .toList();
        String bridge = seat.network().bridge();
        List<String> devices = bridge == null
                ? roster.devicesTo(seat)
                : roster.ports(filter.member()).stream()
                        .filter(port -> port.bridge().equals(bridge))
                        .map(BridgePort::name)
                        .toList();
        for (Wanted wanted : new Filter(filter.member(), filter.direction(), filter.cause(), byAddress)
                .allowancesFor(seat.address())) {
            Allowance allowance = (Allowance) wanted.resource();
            devices.forEach(device -> wishes.want(
                    Scope.HOST,
                    new MulticastAllowance(
                            filter.direction(), device, bridge != null, allowance.peer(), allowance.traffic()),
                    wanted.cause()));
            if (inbound && bridge != null) {
                wishWithin(seat.network(), bridge, seat.address().family(), wanted.cause());
            }
        }
    }

    /** The host sends to a group from its addresses on that link. Its link-local one is not known here. */
    private List<Cidr> senders(Filter.Rule rule, Roster.Seat seat) {
        if (!rule.host()) {
            return rule.blocks();
        }
        List<String> devices = roster.devicesTo(seat);
        Stream<IpAddress> ofHost = Stream.concat(
                roster.gateway(seat).stream(),
                roster.inventory().host().addresses().stream()
                        .filter(address -> devices.contains(address.device()))
                        .map(Address::address));
        return Stream.concat(rule.blocks().stream(), ofHost.map(Cidr::of))
                .distinct()
                .toList();
    }

    /** All else that it sends has its own address for a source, and meets the ordinary allowances. */
    private static List<Cidr> groups(Filter.Rule rule) {
        return rule.blocks().stream().filter(IPV6_GROUPS::overlaps).toList();
    }

    private void wishWithin(Network network, String bridge, Family family, Cause cause) {
        network.blocks().stream()
                .filter(block -> block.family() == family)
                .forEach(block -> wishes.want(Scope.HOST, new BridgeSubnet(bridge, block), cause));
        // Once the bridge is filtered, Docker takes an IPv4 group for an address outside an internal network. The
        // fences isolate the network as Docker does, but tell the inside by the bridge.
        if (network.internal() && network.icc() && !network.isOwn() && family == Family.IPV4) {
            Fence.around(true, true, bridge, family).forEach(fence -> wishes.want(Scope.HOST, fence, cause));
        }
    }
}
