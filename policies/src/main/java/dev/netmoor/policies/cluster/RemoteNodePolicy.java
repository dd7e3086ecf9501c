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
import dev.netmoor.model.resource.cluster.RemoteClients;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.RemoteNode;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The routes, neighbors and FDB entries by which this host reaches the containers of one other node. */
public record RemoteNodePolicy(RemoteNode node, List<TunnelDevices> networks) implements Policy {
    public static void select(Topology topology, Selection selection) {
        topology.membership()
                .filter(membership -> !membership.addresses().isEmpty())
                .ifPresent(membership -> {
                    List<TunnelDevices> networks = List.copyOf(TunnelDevices.byNetworkName(
                                    membership, topology.inventory().docker())
                            .values());
                    topology.remoteNodes()
                            .forEach(node -> selection.add(node.name(), new RemoteNodePolicy(node, networks)));
                });
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (TunnelDevices devices : networks) {
            Network network = devices.network();
            Provenance provenance = Provenance.ofNetwork(null, network);
            Consumer<Resource> add = resource -> output.addOnHost(resource, provenance);
            List<Cidr> blocks = node.records().blocksOf(network);
            if (blocks.isEmpty()
                    || (network.isEncryptedOverlay()
                            && TunnelDevices.innerAddressOf(blocks).isEmpty())) {
                continue;
            }
            if (devices.unauthenticatedTraffic().isPresent()) {
                add.accept(new TunnelEndpoint(tunnelEndOf(network)));
            }
            List<Cidr> destinations = network.letsAddressesMove()
                    ? endpointsOn(network)
                            .flatMap(endpoint -> endpoint.addresses().stream())
                            .map(Cidr::of)
                            .toList()
                    : blocks;
            destinations.forEach(destination -> addSnat(network, destination, add));
            if (!network.icc()) {
                Stream<Cidr> gateways = blocks.stream()
                        .filter(block -> network.letsAddressesMove())
                        .map(block -> Cidr.of(Network.gatewayOf(block)));
                Stream.concat(destinations.stream(), gateways)
                        .map(RemoteClients::new)
                        .forEach(add);
            }
            WireguardPeersPolicy.destinationsOf(node.records(), network)
                    .forEach(block -> add.accept(Route.onLink(block, TunnelDevices.WIREGUARD)));
            if (network.is(DriverConfig.Type.OVERLAY)) {
                addOverlay(devices, blocks, add);
            } else {
                blocks.forEach(block -> addRoute(devices, block, output));
            }
        }
    }

    private void addRoute(TunnelDevices devices, Cidr block, PolicyOutput output) {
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
        } else if (encapsulation == ClusterSpan.Encapsulation.AWS_VPC) {
            // AWS gives the first address of every subnet to the VPC's router.
            Address uplink = devices.uplink().orElseThrow();
            output.addOnHost(Route.via(block, Network.gatewayOf(uplink.subnet()), uplink.device()), provenance);
        } else if (encapsulation == ClusterSpan.Encapsulation.IPIP) {
            output.addOnHost(Route.throughTunnel(block, address(), TunnelDevices.IPIP), provenance);
        }
    }

    /** The VXLAN device answers ARP and neighbor solicitations from these entries, so none of those crosses the tunnel. */
    private void addOverlay(TunnelDevices devices, List<Cidr> blocks, Consumer<Resource> add) {
        for (Cidr block : blocks) {
            addOverlayAddress(
                    devices, Network.gatewayOf(block), TunnelDevices.macOf(devices.network(), node.name()), add);
            if (devices.span().broadcast()) {
                add.accept(new FdbEntry(
                        devices.tunnel().orElseThrow(), FdbEntry.EVERY_OTHER, tunnelEndOf(devices.network())));
            }
        }
        endpointsOn(devices.network())
                .forEach(endpoint -> Optional.ofNullable(endpoint.mac())
                        .ifPresent(
                                mac -> endpoint.addresses().forEach(ip -> addOverlayAddress(devices, ip, mac, add))));
    }

    private void addOverlayAddress(TunnelDevices devices, IpAddress ip, Mac mac, Consumer<Resource> add) {
        String tunnel = devices.tunnel().orElseThrow();
        add.accept(new FdbEntry(tunnel, mac, tunnelEndOf(devices.network())));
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

    private IpAddress tunnelEndOf(Network network) {
        return network.isEncryptedOverlay()
                ? TunnelDevices.innerAddressOf(node.records().blocksOf(network)).orElseThrow()
                : address();
    }
}
