package dev.netmoor.policies.firewall;

import com.google.common.collect.Streams;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AddressList;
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

    private static final Cidr LINK_LOCAL = Cidr.parse("fe80::/10");

    private MulticastRules() {}

    static void add(FirewallRules firewall, DenyRules denies, PolicyOutput output) {
        List<FirewallRules.Rule> rules = firewall.rules().stream()
                .filter(rule -> !isOnlyUnicast(rule.item().setting().traffic()))
                .toList();
        if (!rules.isEmpty()) {
            firewall.container()
                    .routableAddresses()
                    .forEach(address -> addFor(address, firewall.with(rules), denies, output));
        }
    }

    private static boolean isOnlyUnicast(Traffic traffic) {
        return Stream.of(Protocol.TCP, Protocol.SCTP)
                .anyMatch(protocol -> Traffic.ofProtocols(protocol.number(), protocol.number())
                        .contains(traffic));
    }

    private static void addFor(EndpointAddress address, FirewallRules firewall, DenyRules denies, PolicyOutput output) {
        boolean inbound = firewall.direction() == Direction.INBOUND;
        List<Cidr> scope = inbound ? possibleSenders(address) : List.of(IPV6_GROUPS);
        List<FirewallRules.Rule> byAddress = firewall.rules().stream()
                .map(rule -> new FirewallRules.Rule(
                        rule.item(),
                        rule.containers(),
                        rule.list() != null
                                ? within(rule.list(), scope)
                                : inbound ? senders(rule, address) : groups(rule),
                        inbound && rule.host() && address.family() == Family.IPV6,
                        null))
                .toList();
        String bridge = address.network().bridge();
        for (DesiredResource desired : firewall.with(byAddress).allowRulesFor(address.ip())) {
            for (AllowRule rule : withoutDenied((AllowRule) desired.resource(), denies, address, scope)) {
                for (String device : firewall.container().vethsOf(address)) {
                    output.addOnHost(
                            new MulticastAllowRule(
                                    firewall.direction(), device, bridge != null, rule.peer(), rule.traffic()),
                            desired.provenance());
                }
            }
            if (inbound && bridge != null) {
                describeBridge(address.network(), bridge, address.family(), desired.provenance(), output);
            }
        }
    }

    /** The kernel has no deny rules for multicast, so what they name is cut out of the allow rules. */
    private static List<AllowRule> withoutDenied(
            AllowRule rule, DenyRules denies, EndpointAddress address, List<Cidr> scope) {
        Family family = address.family();
        Cidr peer = rule.peer();
        if (peer == null) {
            List<Traffic> denied = denies.rules().stream()
                    .filter(deny ->
                            deny.host() || deny.ranges().stream().anyMatch(AddressRange.of(LINK_LOCAL)::overlaps))
                    .map(deny -> deny.traffic(family))
                    .toList();
            return Traffic.difference(List.of(rule.traffic()), denied).stream()
                    .map(traffic -> new AllowRule(rule.direction(), rule.address(), null, traffic))
                    .toList();
        }
        List<TrafficArea> denied = denies.rules().stream()
                .filter(deny -> !isOnlyUnicast(deny.item().setting().traffic()))
                .flatMap(deny -> deniedIn(scope, deny, address))
                .filter(area -> scope.stream().map(AddressRange::of).anyMatch(area.peers()::overlaps))
                .toList();
        if (denied.isEmpty()) {
            return List.of(rule);
        }
        return scope.stream()
                .filter(peer::overlaps)
                .map(block -> new TrafficArea(AddressRange.of(peer.contains(block) ? block : peer), rule.traffic()))
                .flatMap(area -> area.minus(denied).stream())
                .flatMap(area -> area.peers().blocks().stream()
                        .map(block -> new AllowRule(rule.direction(), rule.address(), block, area.traffic())))
                .toList();
    }

    private static Stream<TrafficArea> deniedIn(List<Cidr> scope, DenyRules.Rule deny, EndpointAddress address) {
        Stream<Cidr> listed = deny.list() == null ? Stream.empty() : within(deny.list(), scope).stream();
        Stream<Cidr> ofHost =
                deny.host() ? Stream.concat(hostAddresses(address), Stream.of(LINK_LOCAL)) : Stream.empty();
        return Stream.concat(
                deny.areas(address.family()),
                Stream.concat(listed, ofHost)
                        .map(block -> new TrafficArea(AddressRange.of(block), deny.traffic(address.family()))));
    }

    /** Multicast comes from the container's own link, so only that part of a long list matters. */
    private static List<Cidr> possibleSenders(EndpointAddress address) {
        return Cidr.outermost(Streams.concat(
                        address.network().reach().stream(),
                        hostAddresses(address),
                        Stream.of(LINK_LOCAL, Cidr.of(IpAddress.any(Family.IPV4))))
                .toList());
    }

    private static List<Cidr> within(AddressList list, List<Cidr> scope) {
        return scope.stream()
                .flatMap(block -> list.blocks().within(block).stream())
                .toList();
    }

    private static Stream<Cidr> hostAddresses(EndpointAddress address) {
        return Stream.concat(address.gateway().stream(), address.hostAddresses().stream())
                .map(Cidr::of);
    }

    /** The host sends to a group from its addresses on that link. Its link-local address is not in the inventory. */
    private static List<Cidr> senders(FirewallRules.Rule rule, EndpointAddress address) {
        if (!rule.host()) {
            return rule.blocks();
        }
        return Stream.concat(rule.blocks().stream(), hostAddresses(address))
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
