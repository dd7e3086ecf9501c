package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.MulticastAllowRule;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.stream.Stream;

/** Lets the broadcast and multicast that {@code allow} and {@code egress} name past the guards on a container's veths. */
record MulticastRules(Topology topology, PolicyOutput output) {
    private static final Cidr IPV6_GROUPS = Cidr.parse("ff00::/8");

    void wish(FirewallRules filter) {
        List<FirewallRules.Rule> rules = filter.rules().stream()
                .filter(rule -> !isOnlyUnicast(rule.stated().setting().traffic()))
                .toList();
        if (!rules.isEmpty()) {
            topology.routableAddresses(filter.member()).forEach(seat -> wish(filter, rules, seat));
        }
    }

    private static boolean isOnlyUnicast(Traffic traffic) {
        return Stream.of(Protocol.TCP, Protocol.SCTP)
                .anyMatch(protocol -> Traffic.ofProtocols(protocol.number(), protocol.number())
                        .contains(traffic));
    }

    private void wish(FirewallRules filter, List<FirewallRules.Rule> rules, Topology.EndpointAddress seat) {
        boolean inbound = filter.direction() == Direction.INBOUND;
        List<FirewallRules.Rule> byAddress = rules.stream()
                .map(rule -> new FirewallRules.Rule(
                        rule.stated(),
                        rule.containers(),
                        inbound ? senders(rule, seat) : groups(rule),
                        inbound && rule.host() && seat.address().family() == Family.IPV6))
                .toList();
        String bridge = seat.network().bridge();
        List<String> devices = bridge == null
                ? topology.devicesTo(seat)
                : topology.ports(filter.member()).stream()
                        .filter(port -> port.bridge().equals(bridge))
                        .map(BridgePort::name)
                        .toList();
        for (DesiredResource wanted : new FirewallRules(filter.member(), filter.direction(), filter.cause(), byAddress)
                .allowancesFor(seat.address())) {
            AllowRule allowance = (AllowRule) wanted.resource();
            devices.forEach(device -> output.add(
                    Scope.HOST,
                    new MulticastAllowRule(
                            filter.direction(), device, bridge != null, allowance.peer(), allowance.traffic()),
                    wanted.provenance()));
            if (inbound && bridge != null) {
                wishWithin(seat.network(), bridge, seat.address().family(), wanted.provenance());
            }
        }
    }

    /** The host sends to a group from its addresses on that link. Its link-local one is not known here. */
    private List<Cidr> senders(FirewallRules.Rule rule, Topology.EndpointAddress seat) {
        if (!rule.host()) {
            return rule.blocks();
        }
        List<String> devices = topology.devicesTo(seat);
        Stream<IpAddress> ofHost = Stream.concat(
                topology.gateway(seat).stream(),
                topology.inventory().host().addresses().stream()
                        .filter(address -> devices.contains(address.device()))
                        .map(Address::address));
        return Stream.concat(rule.blocks().stream(), ofHost.map(Cidr::of))
                .distinct()
                .toList();
    }

    /** All else that it sends has its own address for a source, and meets the ordinary allowances. */
    private static List<Cidr> groups(FirewallRules.Rule rule) {
        return rule.blocks().stream().filter(IPV6_GROUPS::overlaps).toList();
    }

    private void wishWithin(Network network, String bridge, Family family, Provenance cause) {
        network.blocks().stream()
                .filter(block -> block.family() == family)
                .forEach(block -> output.add(Scope.HOST, new BridgeSubnet(bridge, block), cause));
        // Once the bridge is filtered, Docker takes an IPv4 group for an address outside an internal network. The
        // fences isolate the network as Docker does, but tell the inside by the bridge.
        if (network.internal() && network.icc() && !network.isNetmoorNetwork() && family == Family.IPV4) {
            IsolationRule.around(true, true, bridge, family).forEach(fence -> output.add(Scope.HOST, fence, cause));
        }
    }
}
