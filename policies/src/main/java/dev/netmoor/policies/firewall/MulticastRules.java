package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.MulticastAllowRule;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.networks.InternalIsolation;
import dev.netmoor.policies.topology.EndpointAddress;
import java.util.List;
import java.util.stream.Stream;

/** Lets the broadcast and multicast traffic that {@code allow} and {@code egress} name through a container's veths. */
final class MulticastRules {
    private static final Cidr IPV6_GROUPS = Cidr.parse("ff00::/8");

    private MulticastRules() {}

    static void add(FirewallRules firewall, PolicyOutput output) {
        List<FirewallRules.Rule> rules = firewall.rules().stream()
                .filter(rule -> !isOnlyUnicast(rule.item().setting().traffic()))
                .toList();
        if (!rules.isEmpty()) {
            firewall.container().routableAddresses().forEach(address -> addFor(address, firewall.with(rules), output));
        }
    }

    private static boolean isOnlyUnicast(Traffic traffic) {
        return Stream.of(Protocol.TCP, Protocol.SCTP)
                .anyMatch(protocol -> Traffic.ofProtocols(protocol.number(), protocol.number())
                        .contains(traffic));
    }

    private static void addFor(EndpointAddress address, FirewallRules firewall, PolicyOutput output) {
        boolean inbound = firewall.direction() == Direction.INBOUND;
        List<FirewallRules.Rule> byAddress = firewall.rules().stream()
                .map(rule -> new FirewallRules.Rule(
                        rule.item(),
                        rule.containers(),
                        inbound ? senders(rule, address) : groups(rule),
                        inbound && rule.host() && address.family() == Family.IPV6))
                .toList();
        String bridge = address.network().bridge();
        for (DesiredResource desired : firewall.with(byAddress).allowRulesFor(address.ip())) {
            AllowRule rule = (AllowRule) desired.resource();
            for (String device : firewall.container().vethsOf(address)) {
                output.addOnHost(
                        new MulticastAllowRule(
                                firewall.direction(), device, bridge != null, rule.peer(), rule.traffic()),
                        desired.provenance());
            }
            if (inbound && bridge != null) {
                describeBridge(address.network(), bridge, address.family(), desired.provenance(), output);
            }
        }
    }

    /** The host sends to a group from its addresses on that link. Its link-local address is not in the inventory. */
    private static List<Cidr> senders(FirewallRules.Rule rule, EndpointAddress address) {
        if (!rule.host()) {
            return rule.blocks();
        }
        Stream<IpAddress> ofHost = Stream.concat(address.gateway().stream(), address.hostAddresses().stream());
        return Stream.concat(rule.blocks().stream(), ofHost.map(Cidr::of))
                .distinct()
                .toList();
    }

    /** Whatever else the container sends has its own address as the source, and meets the ordinary allow rules. */
    private static List<Cidr> groups(FirewallRules.Rule rule) {
        return rule.blocks().stream().filter(IPV6_GROUPS::overlaps).toList();
    }

    private static void describeBridge(
            Network network, String bridge, Family family, Provenance provenance, PolicyOutput output) {
        network.blocks().stream()
                .filter(block -> block.family() == family)
                .forEach(block -> output.addOnHost(new BridgeSubnet(bridge, block), provenance));
        // Once the bridge is filtered, Docker treats an IPv4 group as an address outside an internal network.
        // netmoor's rules isolate the network as Docker's do, but they recognize the inside by the bridge.
        if (network.internal() && network.icc() && !network.isNetmoorNetwork() && family == Family.IPV4) {
            InternalIsolation.isolateBridge(network, family, provenance, output);
        }
    }
}
