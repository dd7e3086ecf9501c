package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.portsOrRanges;
import static dev.netmoor.actuators.nftables.Codecs.version;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Maps;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.cluster.DirectAddress;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.tables.BridgeSubnet;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import java.util.List;

/** The codecs for the sets in hooks.nft and isolation.nft. */
final class IsolationCodecs {
    private static final ImmutableBiMap<IsolationRule.Side, String> ISOLATION_RULE_SETS =
            ImmutableBiMap.copyOf(Maps.toMap(List.of(IsolationRule.Side.values()), IsolationCodecs::setOf));

    static final Codec<ContainerBridge> BRIDGE = new Codec<>(
            ContainerBridge.class,
            "bridges",
            bridge -> Element.of("bridges", bridge.name()),
            element -> new ContainerBridge(element.device(0)));

    static final Codec<ContainerSubnet> SUBNET = new Codec<>(
            ContainerSubnet.class,
            "subnets[46]",
            subnet -> Element.of("subnets" + version(subnet.block().network()), subnet.block(), subnet.block()),
            element -> new ContainerSubnet(element.block(1)));

    static final Codec<BridgeSubnet> BRIDGE_SUBNET = new Codec<>(
            BridgeSubnet.class,
            "bridge_subnets[46]",
            subnet -> Element.of("bridge_subnets" + version(subnet.block().network()), subnet.bridge(), subnet.block()),
            element -> new BridgeSubnet(element.device(0), element.block(1)));

    static final Codec<DirectAddress> DIRECT_ADDRESS = new Codec<>(
            DirectAddress.class,
            "direct4",
            direct -> Element.of("direct4", direct.address()),
            element -> new DirectAddress(element.address(0)));

    static final Codec<IsolationException> ISOLATION_EXCEPTION = new Codec<>(
            IsolationException.class,
            "passage_(ports|ranges)[46]",
            exception -> Element.of(
                    "passage_" + portsOrRanges(exception.ports()) + version(exception.to()),
                    exception.from(),
                    exception.to(),
                    Traffic.of(exception.ports())),
            element -> new IsolationException(element.address(0), element.address(1), element.ports()));

    static final Codec<DeviceSubnet> DEVICE_SUBNET = new Codec<>(
            DeviceSubnet.class,
            "realms[46]",
            deviceSubnet -> Element.of(
                    "realms" + version(deviceSubnet.block().network()), deviceSubnet.device(), deviceSubnet.block()),
            element -> new DeviceSubnet(element.device(0), element.block(1)));

    static final Codec<IsolationRule> ISOLATION_RULE = new Codec<>(
            IsolationRule.class,
            String.join("|", ISOLATION_RULE_SETS.values()),
            rule -> Element.of(setOf(rule.side()), rule.bridge(), rule.bridge(), rule.family()),
            element -> new IsolationRule(
                    element.device(0),
                    element.key(2, Family.class),
                    requireNonNull(ISOLATION_RULE_SETS.inverse().get(element.set()))));

    private IsolationCodecs() {}

    private static String setOf(IsolationRule.Side side) {
        return switch (side) {
            case INWARD -> "fences_inward";
            case OUTWARD -> "fences_outward";
            case WITHIN -> "fences_within";
            case SOURCE -> "fences_source";
        };
    }
}
