package dev.netmoor.policies.cluster;

import dev.netmoor.model.collect.Memo;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.ClusterSnat;
import dev.netmoor.model.resource.cluster.FdbEntry;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.NodeRecords;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Another host of the cluster: its containers, and what this host needs to reach them. */
public final class RemoteNodePolicy {
    private final NodeRecords dossier;
    private final List<ResolvedContainer> residents;
    private final List<Cidr> behindWireguard = new ArrayList<>();
    private final PolicyOutput draft = new PolicyOutput();
    private final PolicyOutput output;

    private RemoteNodePolicy(NodeRecords dossier, Map<String, Network> shared, Membership member) {
        this.dossier = dossier;
        this.residents = RemoteContainers.of(dossier, shared);
        if (!member.addresses().isEmpty()) {
            shared.values()
                    .forEach(network ->
                            wishNetwork(new TunnelDevices(network, member), Provenance.ofNetwork(null, network)));
        }
        if (!behindWireguard.isEmpty()) {
            draft.add(
                    Scope.HOST,
                    new WireguardPeer(
                            TunnelDevices.WIREGUARD,
                            dossier.node().wireguardKey(),
                            dossier.address(),
                            member.settings().wireguardPort(),
                            behindWireguard),
                    member.cause());
        }
        this.output = draft.inBulk();
    }

    /** One host's news has only that host worked out anew. */
    public static List<RemoteNodePolicy> allAround(
            Membership member, Inventory inventory, Memo<RemoteNodePolicy> memo) {
        Map<String, Network> shared = new RemoteContainers(member, inventory).shared(Network::name);
        memo.beginRound(List.of(shared, member.settings(), member.addresses()));
        return member.others().stream()
                .map(host -> memo.recall(host.name(), List.of(host), () -> new RemoteNodePolicy(host, shared, member)))
                .toList();
    }

    String name() {
        return dossier.name();
    }

    /** Under the names that they have there. */
    List<ResolvedContainer> residents() {
        return residents;
    }

    PolicyOutput wishes() {
        return output;
    }

    private void wishNetwork(TunnelDevices crossings, Provenance cause) {
        Network network = crossings.network();
        List<Cidr> blocks = dossier.blocksOf(network);
        if (!blocks.isEmpty() && crossings.guardedTraffic().isPresent()) {
            draft.add(Scope.HOST, new TunnelEndpoint(dossier.address()), cause);
        }
        if (network.letsAddressesMove()) {
            endpointsOn(network)
                    .forEach(endpoint ->
                            endpoint.addresses().forEach(address -> wishCrossing(network, Cidr.of(address), cause)));
        }
        if (network.is(DriverConfig.Type.OVERLAY)) {
            wishOverlay(crossings, blocks, cause);
        } else {
            blocks.forEach(block -> wishBlock(crossings, block, cause));
        }
    }

    private void wishBlock(TunnelDevices crossings, Cidr block, Provenance cause) {
        if (!crossings.network().letsAddressesMove()) {
            wishCrossing(crossings.network(), block, cause);
        }
        Optional<Route> direct = dossier.node()
                .address(block.family())
                .flatMap(far -> crossings.member().addresses().stream()
                        .filter(own -> own.subnet().contains(far))
                        .findFirst()
                        .map(own -> Route.via(block, far, own.device())));
        ClusterSpan.Encapsulation way = crossings.span().encapsulation();
        if (way == ClusterSpan.Encapsulation.HOST_GW || (crossings.span().direct() && direct.isPresent())) {
            direct.ifPresentOrElse(
                    route -> draft.add(Scope.HOST, route, cause),
                    () -> draft.report(cause.error(
                            ProblemCode.NODE_ADDRESS_MISSING,
                            "the node " + name() + " has no " + block.family() + " address on this host's LAN",
                            "give it one, or use across: vxlan")));
        } else if (way == ClusterSpan.Encapsulation.VXLAN) {
            String tunnel = crossings.tunnel().orElseThrow();
            Mac mac = crossings.macOf(name());
            IpAddress gateway = block.family() == Family.IPV4 ? Network.gatewayOf(block) : mac.linkLocal();
            draft.add(Scope.HOST, new FdbEntry(tunnel, mac, dossier.address()), cause);
            draft.add(Scope.HOST, new Neighbor(gateway, mac, tunnel), cause);
            draft.add(
                    Scope.HOST,
                    block.family() == Family.IPV4
                            ? Route.throughTunnel(block, gateway, tunnel)
                            : Route.via(block, gateway, tunnel),
                    cause);
        } else if (way == ClusterSpan.Encapsulation.IPIP) {
            draft.add(Scope.HOST, Route.throughTunnel(block, dossier.address(), TunnelDevices.IPIP), cause);
        } else if (way == ClusterSpan.Encapsulation.WIREGUARD
                && dossier.node().wireguardKey().matches("[A-Za-z0-9+/]{43}=")) {
            behindWireguard.add(block);
            draft.add(Scope.HOST, Route.onLink(block, TunnelDevices.WIREGUARD), cause);
        }
    }

    /** The VXLAN device answers ARP and neighbor solicitations from these neighbors, so none of them crosses. */
    private void wishOverlay(TunnelDevices crossings, List<Cidr> blocks, Provenance cause) {
        String tunnel = crossings.tunnel().orElseThrow();
        for (Cidr block : blocks) {
            wishStation(tunnel, Network.gatewayOf(block), crossings.macOf(name()), cause);
            if (crossings.span().broadcast()) {
                draft.add(Scope.HOST, new FdbEntry(tunnel, FdbEntry.EVERY_OTHER, dossier.address()), cause);
            }
        }
        endpointsOn(crossings.network())
                .forEach(endpoint -> Optional.ofNullable(endpoint.mac())
                        .ifPresent(mac ->
                                endpoint.addresses().forEach(address -> wishStation(tunnel, address, mac, cause))));
    }

    private Stream<Endpoint> endpointsOn(Network network) {
        return residents.stream()
                .flatMap(far -> far.container().endpoints().stream())
                .filter(endpoint -> endpoint.networkId().equals(network.id()));
    }

    private void wishStation(String tunnel, IpAddress address, Mac mac, Provenance cause) {
        draft.add(Scope.HOST, new FdbEntry(tunnel, mac, dossier.address()), cause);
        draft.add(Scope.HOST, new Neighbor(address, mac, tunnel), cause);
        if (address.family() == Family.IPV6) {
            draft.add(Scope.HOST, new Neighbor(mac.linkLocal(), mac, tunnel), cause);
        }
        draft.add(Scope.HOST, new AddressBinding(address, tunnel), cause);
        draft.add(Scope.HOST, new BoundAddress(address), cause);
    }

    private void wishCrossing(Network network, Cidr far, Provenance cause) {
        network.ownBlocks().stream()
                .filter(own -> own.family() == far.family())
                .forEach(own -> draft.add(Scope.HOST, new ClusterSnat(far, Network.gatewayOf(own)), cause));
    }
}
