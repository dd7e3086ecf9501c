package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Crossing;
import dev.netmoor.model.resource.SharedSubnet;
import dev.netmoor.model.resource.TunnelEnd;
import dev.netmoor.model.resource.TunnelGuard;
import java.util.List;

/** The elements of cluster.nft. */
final class ClusterCodecs {
    static final List<Codec<?>> ALL = List.of(
            new Codec<>(
                    TunnelGuard.class,
                    "tunnels",
                    guard -> Element.of("tunnels", guard.traffic()),
                    element -> new TunnelGuard(element.traffic())),
            new Codec<>(
                    TunnelEnd.class,
                    "tunnel_ends",
                    end -> Element.of("tunnel_ends", end.address()),
                    element -> new TunnelEnd(element.address(0))),
            new Codec<>(
                    SharedSubnet.class,
                    "shared[46]",
                    subnet -> Element.of("shared" + version(subnet.block().network()), subnet.block(), subnet.block()),
                    element -> new SharedSubnet(element.block(0))),
            new Codec<>(
                    Crossing.class,
                    "crossings[46]",
                    crossing -> new Element(
                            "crossings" + version(crossing.source()),
                            List.of(crossing.far(), crossing.far()),
                            List.of(crossing.source())),
                    element -> new Crossing(element.block(1), element.value(0, IpAddress.class))));

    private ClusterCodecs() {}
}
