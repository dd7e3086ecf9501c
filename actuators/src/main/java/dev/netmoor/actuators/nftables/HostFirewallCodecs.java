package dev.netmoor.actuators.nftables;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.BridgeDefaultDeny;
import dev.netmoor.model.resource.firewall.BridgeDenyExemption;
import dev.netmoor.model.resource.firewall.ClosedPort;
import dev.netmoor.model.resource.firewall.ForeignBridge;
import dev.netmoor.model.resource.firewall.HostDefaultDeny;
import dev.netmoor.model.resource.firewall.HostDenyExemption;
import dev.netmoor.model.resource.firewall.KnownVeth;
import dev.netmoor.model.resource.firewall.LinkedHostPort;
import dev.netmoor.model.resource.firewall.RelayTarget;

/** The codecs for the sets in closed.nft, and for the known veths in pins.nft. */
final class HostFirewallCodecs {
    static final Codec<HostDefaultDeny> HOST_DEFAULT_DENY = new Codec<>(
            HostDefaultDeny.class,
            "(in|out)bound_closed",
            deny -> Element.of(deny.direction() + "_closed", deny.family()),
            element -> new HostDefaultDeny(FirewallCodecs.directionOf(element), element.key(0, Family.class)));

    static final Codec<HostDenyExemption> HOST_DENY_EXEMPTION = new Codec<>(
            HostDenyExemption.class,
            "(in|out)bound_exempt[46]",
            exemption -> Element.of(
                    exemption.direction() + "_exempt" + Codecs.version(exemption.address()), exemption.address()),
            element -> new HostDenyExemption(FirewallCodecs.directionOf(element), element.address(0)));

    static final Codec<BridgeDefaultDeny> BRIDGE_DEFAULT_DENY = new Codec<>(
            BridgeDefaultDeny.class,
            "(in|out)bound_closed_bridges",
            deny -> Element.of(deny.direction() + "_closed_bridges", deny.bridge()),
            element -> new BridgeDefaultDeny(FirewallCodecs.directionOf(element), element.device(0)));

    static final Codec<BridgeDenyExemption> BRIDGE_DENY_EXEMPTION = new Codec<>(
            BridgeDenyExemption.class,
            "known_containers[46]",
            exemption -> Element.of("known_containers" + Codecs.version(exemption.address()), exemption.address()),
            element -> new BridgeDenyExemption(element.address(0)));

    static final Codec<LinkedHostPort> LINKED_HOST_PORT = new Codec<>(
            LinkedHostPort.class,
            "linked_host_ports[46]",
            port -> Element.of(
                    "linked_host_ports" + Codecs.version(port.address()), port.address(), Traffic.of(port.ports())),
            element -> new LinkedHostPort(element.address(0), element.ports()));

    static final Codec<ForeignBridge> FOREIGN_BRIDGE = new Codec<>(
            ForeignBridge.class,
            "foreign_bridges",
            bridge -> Element.of("foreign_bridges", bridge.name()),
            element -> new ForeignBridge(element.device(0)));

    static final Codec<ClosedPort> CLOSED_PORT = new Codec<>(
            ClosedPort.class,
            "closed_(ports[46]|wildcard_ports)",
            HostFirewallCodecs::encodeClosedPort,
            element -> new ClosedPort(new Binding(
                    element.key(0, Object.class) instanceof Family family ? IpAddress.any(family) : element.address(0),
                    element.ports())));

    static final Codec<RelayTarget> RELAY_TARGET = new Codec<>(
            RelayTarget.class,
            "relay_targets[46]",
            target -> Element.of(
                    "relay_targets" + Codecs.version(target.address()),
                    target.address(),
                    Traffic.of(new Ports(Protocol.TCP, PortRange.of(target.port())))),
            element ->
                    new RelayTarget(element.address(0), element.ports().range().first()));

    static final Codec<KnownVeth> KNOWN_VETH = new Codec<>(
            KnownVeth.class,
            "known_veths",
            veth -> Element.of("known_veths", veth.port()),
            element -> new KnownVeth(element.device(0)));

    private HostFirewallCodecs() {}

    private static Element encodeClosedPort(ClosedPort port) {
        IpAddress address = port.at().address();
        Traffic traffic = Traffic.of(port.at().ports());
        return address.isAny()
                ? Element.of("closed_wildcard_ports", address.family(), traffic)
                : Element.of("closed_ports" + Codecs.version(address), address, traffic);
    }
}
