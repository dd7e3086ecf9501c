package dev.netmoor.policies.cluster;

import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.cluster.ClusterSnat;
import dev.netmoor.model.resource.cluster.FdbEntry;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.RemoteNode;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The routes, neighbors, FDB entries and WireGuard peer by which this host reaches the containers of one other node. */
public record RemoteNodePolicy(RemoteNode node, List<TunnelDevices> networks, Provenance cluster) implements Policy {
    public static void select(Topology topology, Selection selection) {
        topology.membership()
                .filter(membership -> !membership.addresses().isEmpty())
                .ifPresent(membership -> {
                    List<TunnelDevices> networks = List.copyOf(TunnelDevices.byNetworkName(
                                    membership, topology.inventory().docker())
                            .values());
                    Provenance cluster = membership.provenance();
                    topology.remoteNodes()
                            .forEach(node -> selection.add(node.name(), new RemoteNodePolicy(node, networks, cluster)));
                });
    }

    @Override
    public void evaluate(PolicyOutput output) {
        List<Cidr> behindWireguard = new ArrayList<>();
        for (TunnelDevices devices : networks) {
            Network network = devices.network();
            Provenance provenance = Provenance.ofNetwork(null, network);
            Consumer<Resource> add = resource -> output.addOnHost(resource, provenance);
            List<Cidr> blocks = node.records().blocksOf(network);
            if (!blocks.isEmpty() && devices.unauthenticatedTraffic().isPresent()) {
                add.accept(new TunnelEndpoint(address()));
            }
            Stream<Cidr> destinations = network.letsAddressesMove()
                    ? endpointsOn(network)
                            .flatMap(endpoint -> endpoint.addresses().stream())
                            .map(Cidr::of)
                    : blocks.stream();
            destinations.forEach(destination -> addSnat(network, destination, add));
            if (network.is(DriverConfig.Type.OVERLAY)) {
                addOverlay(devices, blocks, add);
            } else {
                blocks.forEach(block -> addRoute(devices, block, behindWireguard, output));
            }
        }
        if (!behindWireguard.isEmpty()) {
            output.addOnHost(
                    new WireguardPeer(
                            TunnelDevices.WIREGUARD,
                            wireguardKey(),
                            address(),
                            networks.get(0).config().wireguardPort(),
                            behindWireguard),
                    cluster);
        }
    }

    private void addRoute(TunnelDevices devices, Cidr block, List<Cidr> behindWireguard, PolicyOutput output) {
        Provenance provenance = Provenance.ofNetwork(null, devices.network());
        Optional<Route> direct = node.records()
                .node()
                .address(block.family())
                .flatMap(remote -> devices.nodeAddresses().stream()
                        .filter(local -> local.subnet().contains(remote))
                        .findFirst()
                        .map(local -> Route.via(block, remote, local.device())));
        ClusterSpan.Encapsulation encapsulation = devices.span().encapsulation();
        if (encapsulation == ClusterSpan.Encapsulation.HOST_GW
                || (devices.span().direct() && direct.isPresent())) {
            direct.ifPresentOrElse(
                    route -> output.addOnHost(route, provenance),
                    () -> output.report(provenance.error(
                            ProblemCode.NODE_ADDRESS_MISSING,
                            "the node " + node.name() + " has no " + block.family() + " address on this host's LAN",
                            "give it one, or use across: vxlan")));
        } else if (encapsulation == ClusterSpan.Encapsulation.VXLAN) {
            String tunnel = devices.tunnel().orElseThrow();
            Mac mac = TunnelDevices.macOf(devices.network(), node.name());
            boolean ipv4 = block.family() == Family.IPV4;
            IpAddress gateway = ipv4 ? Network.gatewayOf(block) : mac.linkLocal();
            output.addOnHost(new FdbEntry(tunnel, mac, address()), provenance);
            output.addOnHost(new Neighbor(gateway, mac, tunnel), provenance);
            output.addOnHost(
                    ipv4 ? Route.throughTunnel(block, gateway, tunnel) : Route.via(block, gateway, tunnel), provenance);
        } else if (encapsulation == ClusterSpan.Encapsulation.IPIP) {
            output.addOnHost(Route.throughTunnel(block, address(), TunnelDevices.IPIP), provenance);
        } else if (encapsulation == ClusterSpan.Encapsulation.WIREGUARD
                && wireguardKey().matches("[A-Za-z0-9+/]{43}=")) {
            behindWireguard.add(block);
            output.addOnHost(Route.onLink(block, TunnelDevices.WIREGUARD), provenance);
        }
    }

    /** The VXLAN device answers ARP and neighbor solicitations from these entries, so none of those crosses the tunnel. */
    private void addOverlay(TunnelDevices devices, List<Cidr> blocks, Consumer<Resource> add) {
        String tunnel = devices.tunnel().orElseThrow();
        for (Cidr block : blocks) {
            addOverlayAddress(
                    tunnel, Network.gatewayOf(block), TunnelDevices.macOf(devices.network(), node.name()), add);
            if (devices.span().broadcast()) {
                add.accept(new FdbEntry(tunnel, FdbEntry.EVERY_OTHER, address()));
            }
        }
        endpointsOn(devices.network())
                .forEach(endpoint -> Optional.ofNullable(endpoint.mac())
                        .ifPresent(mac -> endpoint.addresses().forEach(ip -> addOverlayAddress(tunnel, ip, mac, add))));
    }

    private void addOverlayAddress(String tunnel, IpAddress ip, Mac mac, Consumer<Resource> add) {
        add.accept(new FdbEntry(tunnel, mac, address()));
        add.accept(new Neighbor(ip, mac, tunnel));
        if (ip.family() == Family.IPV6) {
            add.accept(new Neighbor(mac.linkLocal(), mac, tunnel));
        }
        add.accept(new AddressBinding(ip, tunnel));
        add.accept(new BoundAddress(ip));
    }

    private static void addSnat(Network network, Cidr destination, Consumer<Resource> add) {
        network.ownBlocks().stream()
                .filter(own -> own.family() == destination.family())
                .forEach(own -> add.accept(new ClusterSnat(destination, Network.gatewayOf(own))));
    }

    private Stream<Endpoint> endpointsOn(Network network) {
        return node.containers().stream()
                .flatMap(container -> container.docker().endpoints().stream())
                .filter(endpoint -> endpoint.networkId().equals(network.id()));
    }

    private IpAddress address() {
        return node.records().address();
    }

    private String wireguardKey() {
        return node.records().node().wireguardKey();
    }
}
