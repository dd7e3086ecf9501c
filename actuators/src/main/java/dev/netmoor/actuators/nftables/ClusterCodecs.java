package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Codecs.version;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.cluster.ClusterSnat;
import dev.netmoor.model.resource.cluster.RemoteClients;
import dev.netmoor.model.resource.cluster.SharedSubnet;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.TunnelFilter;
import java.util.List;

/** The codecs for the sets in cluster.nft. */
final class ClusterCodecs {
    static final Codec<TunnelFilter> TUNNEL_FILTER = new Codec<>(
            TunnelFilter.class,
            "tunnels",
            filter -> Element.of("tunnels", filter.traffic()),
            element -> new TunnelFilter(element.traffic()));

    static final Codec<TunnelEndpoint> TUNNEL_ENDPOINT = new Codec<>(
            TunnelEndpoint.class,
            "tunnel_ends",
            endpoint -> Element.of("tunnel_ends", endpoint.address()),
            element -> new TunnelEndpoint(element.address(0)));

    static final Codec<SharedSubnet> SHARED_SUBNET = new Codec<>(
            SharedSubnet.class,
            "shared[46]",
            subnet -> Element.of("shared" + version(subnet.block().network()), subnet.block(), subnet.block()),
            element -> new SharedSubnet(element.block(0)));

    static final Codec<ClusterSnat> CLUSTER_SNAT = new Codec<>(
            ClusterSnat.class,
            "crossings[46]",
            snat -> new Element(
                    "crossings" + version(snat.source()), List.of(snat.far(), snat.far()), List.of(snat.source())),
            element -> new ClusterSnat(element.block(1), element.value(0, IpAddress.class)));

    static final Codec<RemoteClients> REMOTE_CLIENTS = new Codec<>(
            RemoteClients.class,
            "remote_clients[46]",
            clients ->
                    Element.of("remote_clients" + version(clients.block().network()), clients.block(), clients.block()),
            element -> new RemoteClients(element.block(0)));

    private ClusterCodecs() {}
}
