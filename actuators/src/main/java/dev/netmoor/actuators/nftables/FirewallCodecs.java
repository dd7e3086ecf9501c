package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.bindingAt;
import static dev.netmoor.actuators.nftables.Codecs.blockOf;
import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.AuditedAddress;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DenyFilter;
import dev.netmoor.model.resource.firewall.DenyRule;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.firewall.GatewayExemption;
import dev.netmoor.model.resource.firewall.MulticastAllowRule;
import dev.netmoor.model.resource.firewall.PortSecurity;
import java.util.List;

/** The codecs for the sets in firewall.nft, proxy.nft and pins.nft. */
final class FirewallCodecs {
    static final Codec<DefaultDeny> DEFAULT_DENY = new Codec<>(
            DefaultDeny.class,
            "(in|out)bound_guards[46]",
            resource -> Element.of(resource.direction() + "_guards" + version(resource.address()), resource.address()),
            element -> new DefaultDeny(directionOf(element), element.address(0)));

    static final Codec<AllowRule> ALLOW_RULE = new Codec<>(
            AllowRule.class,
            "(in|out)bound_(ports|peers|blocks|ranges|host)[46]",
            FirewallCodecs::encodeAllowRule,
            FirewallCodecs::decodeAllowRule);

    static final Codec<DenyFilter> DENY_FILTER = new Codec<>(
            DenyFilter.class,
            "(in|out)bound_denying[46]",
            filter -> Element.of(filter.direction() + "_denying" + version(filter.address()), filter.address()),
            element -> new DenyFilter(directionOf(element), element.address(0)));

    static final Codec<DenyRule> DENY_RULE = new Codec<>(
            DenyRule.class,
            "(in|out)bound_denied(_host)?[46]",
            rule -> rule.peer() == null
                    ? Element.of(
                            rule.direction() + "_denied_host" + version(rule.address()), rule.address(), rule.traffic())
                    : Element.of(
                            rule.direction() + "_denied" + version(rule.address()),
                            rule.address(),
                            rule.peer(),
                            rule.traffic()),
            element -> new DenyRule(
                    directionOf(element),
                    element.address(0),
                    element.set().contains("_host") ? null : element.range(1),
                    element.traffic()));

    static final Codec<AuditedAddress> AUDITED_ADDRESS = new Codec<>(
            AuditedAddress.class,
            "audited[46]",
            audited -> Element.of("audited" + version(audited.address()), audited.address()),
            element -> new AuditedAddress(element.address(0)));

    static final Codec<MulticastAllowRule> MULTICAST_ALLOW_RULE = new Codec<>(
            MulticastAllowRule.class,
            "(in|out)bound_(port|device)_multicast([46]|_host)",
            FirewallCodecs::encodeMulticast,
            element -> new MulticastAllowRule(
                    directionOf(element),
                    element.device(0),
                    element.set().contains("_port"),
                    element.set().endsWith("_host") ? null : element.block(1),
                    element.traffic()));

    static final Codec<DeviceSecurity> DEVICE_SECURITY = new Codec<>(
            DeviceSecurity.class,
            "(in|out)bound_devices",
            resource -> Element.of(resource.direction() + "_devices", resource.device()),
            element -> new DeviceSecurity(directionOf(element), element.device(0)));

    static final Codec<GatewayExemption> GATEWAY_EXEMPTION = new Codec<>(
            GatewayExemption.class,
            "transit[46]",
            exemption -> Element.of("transit" + version(exemption.address()), exemption.address()),
            element -> new GatewayExemption(element.address(0)));

    static final Codec<DockerProxyBypass> DOCKER_PROXY_BYPASS = new Codec<>(
            DockerProxyBypass.class,
            "bypass_for_(all|guarded)[46]",
            bypass -> new Element(
                    "bypass_for_" + (bypass.forEveryone() ? "all" : "guarded") + version(bypass.target()),
                    List.of(blockOf(bypass.from()), Traffic.of(bypass.from().ports())),
                    List.of(bypass.target(), PortRange.of(bypass.targetPort()))),
            element -> new DockerProxyBypass(
                    bindingAt(element, 0),
                    element.value(0, IpAddress.class),
                    element.value(1, PortRange.class).first(),
                    element.set().contains("_all")));

    static final Codec<DockerProxyFilter> DOCKER_PROXY_FILTER = new Codec<>(
            DockerProxyFilter.class,
            "proxy_(doors|guests)",
            filter -> filter.clients() == null
                    ? Element.of(
                            "proxy_doors",
                            blockOf(filter.at()),
                            Traffic.of(filter.at().ports()))
                    : Element.of(
                            "proxy_guests",
                            filter.clients(),
                            blockOf(filter.at()),
                            Traffic.of(filter.at().ports())),
            element -> element.set().equals("proxy_doors")
                    ? new DockerProxyFilter(bindingAt(element, 0), null)
                    : new DockerProxyFilter(bindingAt(element, 1), element.block(0)));

    static final Codec<AddressBinding> ADDRESS_BINDING = new Codec<>(
            AddressBinding.class,
            "pins[46]",
            binding -> Element.of("pins" + version(binding.address()), binding.port(), binding.address()),
            element -> new AddressBinding(element.address(1), element.device(0)));

    static final Codec<BoundAddress> BOUND_ADDRESS = new Codec<>(
            BoundAddress.class,
            "reserved[46]",
            boundAddress -> Element.of("reserved" + version(boundAddress.address()), boundAddress.address()),
            element -> new BoundAddress(element.address(0)));

    static final Codec<PortSecurity> PORT_SECURITY = new Codec<>(
            PortSecurity.class,
            "(in|out)bound_guarded",
            resource -> Element.of(resource.direction() + "_guarded", resource.port()),
            element -> new PortSecurity(directionOf(element), element.device(0)));

    private FirewallCodecs() {}

    private static Element encodeAllowRule(AllowRule allowRule) {
        Cidr peer = allowRule.peer();
        Traffic traffic = allowRule.traffic();
        String version = version(allowRule.address());
        if (peer == null) {
            return Element.of(allowRule.direction() + "_host" + version, allowRule.address(), traffic);
        }
        boolean onePort = traffic.first() == traffic.last();
        if (peer.isOneAddress() && traffic.equals(Traffic.ANY)) {
            return Element.of(allowRule.direction() + "_peers" + version, allowRule.address(), peer);
        }
        if (onePort && BlockKeys.usualLengths(peer.family()).contains(peer.length())) {
            return Element.of(
                    allowRule.direction() + "_blocks" + version,
                    allowRule.address(),
                    peer.network(),
                    peer.last(),
                    traffic);
        }
        boolean exact = peer.isOneAddress() && onePort;
        return Element.of(
                allowRule.direction() + (exact ? "_ports" : "_ranges") + version, allowRule.address(), peer, traffic);
    }

    private static AllowRule decodeAllowRule(Element element) {
        String set = element.set();
        Cidr peer = set.contains("_blocks")
                ? new AddressRange(element.address(1), element.address(2))
                        .asBlock()
                        .orElseThrow(() -> new IllegalArgumentException("the addresses are not a block"))
                : set.contains("_host") ? null : element.block(1);
        return new AllowRule(
                directionOf(element),
                element.address(0),
                peer,
                set.contains("_peers") ? Traffic.ANY : element.traffic());
    }

    private static Element encodeMulticast(MulticastAllowRule allowRule) {
        String set = allowRule.direction() + (allowRule.bridged() ? "_port" : "_device") + "_multicast";
        Cidr peer = allowRule.peer();
        return peer == null
                ? Element.of(set + "_host", allowRule.device(), allowRule.traffic())
                : Element.of(set + version(peer.network()), allowRule.device(), peer, allowRule.traffic());
    }

    static Direction directionOf(Element element) {
        return element.set().startsWith(Direction.INBOUND.toString()) ? Direction.INBOUND : Direction.OUTBOUND;
    }
}
