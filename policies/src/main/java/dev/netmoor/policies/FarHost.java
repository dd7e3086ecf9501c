package dev.netmoor.policies;

import dev.netmoor.model.Memo;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Span;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Crossing;
import dev.netmoor.model.resource.FdbEntry;
import dev.netmoor.model.resource.Neighbor;
import dev.netmoor.model.resource.Pin;
import dev.netmoor.model.resource.Reservation;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.TunnelEnd;
import dev.netmoor.model.resource.WireguardPeer;
import dev.netmoor.policies.cluster.Dossier;
import dev.netmoor.policies.cluster.Membership;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Another host of the cluster: its containers, and what this host needs to reach them. */
final class FarHost {
    private final Dossier dossier;
    private final List<Member> residents;
    private final List<Cidr> behindWireguard = new ArrayList<>();
    private final Wishes draft = new Wishes();
    private final Wishes wishes;

    private FarHost(Dossier dossier, Map<String, Network> shared, Membership member) {
        this.dossier = dossier;
        this.residents = Residents.of(dossier, shared);
        if (!member.addresses().isEmpty()) {
            shared.values()
                    .forEach(network -> wishNetwork(new Crossings(network, member), Cause.ofNetwork(null, network)));
        }
        if (!behindWireguard.isEmpty()) {
            draft.want(
                    Scope.HOST,
                    new WireguardPeer(
                            Crossings.WIREGUARD,
                            dossier.node().wireguardKey(),
                            dossier.address(),
                            member.settings().wireguardPort(),
                            behindWireguard),
                    member.cause());
        }
        this.wishes = draft.inBulk();
    }

    /** One host's news has only that host worked out anew. */
    static List<FarHost> allAround(Membership member, Inventory inventory, Memo<FarHost> memo) {
        Map<String, Network> shared = new Residents(member, inventory).shared(Network::name);
        memo.beginRound(List.of(shared, member.settings(), member.addresses()));
        return member.others().stream()
                .map(host -> memo.recall(host.name(), List.of(host), () -> new FarHost(host, shared, member)))
                .toList();
    }

    String name() {
        return dossier.name();
    }

    /** Under the names that they have there. */
    List<Member> residents() {
        return residents;
    }

    Wishes wishes() {
        return wishes;
    }

    private void wishNetwork(Crossings crossings, Cause cause) {
        Network network = crossings.network();
        List<Cidr> blocks = dossier.blocksOf(network);
        if (!blocks.isEmpty() && crossings.guardedTraffic().isPresent()) {
            draft.want(Scope.HOST, new TunnelEnd(dossier.address()), cause);
        }
        if (network.letsAddressesMove()) {
            endpointsOn(network)
                    .forEach(endpoint ->
                            endpoint.addresses().forEach(address -> wishCrossing(network, Cidr.of(address), cause)));
        }
        if (network.is(Fabric.Type.OVERLAY)) {
            wishOverlay(crossings, blocks, cause);
        } else {
            blocks.forEach(block -> wishBlock(crossings, block, cause));
        }
    }

    private void wishBlock(Crossings crossings, Cidr block, Cause cause) {
        if (!crossings.network().letsAddressesMove()) {
            wishCrossing(crossings.network(), block, cause);
        }
        Optional<Route> direct = dossier.node()
                .address(block.family())
                .flatMap(far -> crossings.member().addresses().stream()
                        .filter(own -> own.subnet().contains(far))
                        .findFirst()
                        .map(own -> Route.via(block, far, own.device())));
        Span.Way way = crossings.span().way();
        if (way == Span.Way.HOST_GW || (crossings.span().direct() && direct.isPresent())) {
            direct.ifPresentOrElse(
                    route -> draft.want(Scope.HOST, route, cause),
                    () -> draft.report(cause.error(
                            ProblemCode.NODE_ADDRESS_MISSING,
                            "the node " + name() + " has no " + block.family() + " address on this host's LAN",
                            "give it one, or use across: vxlan")));
        } else if (way == Span.Way.VXLAN) {
            String tunnel = crossings.tunnel().orElseThrow();
            Mac mac = crossings.macOf(name());
            IpAddress gateway = block.family() == Family.IPV4 ? Network.gatewayOf(block) : mac.linkLocal();
            draft.want(Scope.HOST, new FdbEntry(tunnel, mac, dossier.address()), cause);
            draft.want(Scope.HOST, new Neighbor(gateway, mac, tunnel), cause);
            draft.want(
                    Scope.HOST,
                    block.family() == Family.IPV4
                            ? Route.throughTunnel(block, gateway, tunnel)
                            : Route.via(block, gateway, tunnel),
                    cause);
        } else if (way == Span.Way.IPIP) {
            draft.want(Scope.HOST, Route.throughTunnel(block, dossier.address(), Crossings.IPIP), cause);
        } else if (way == Span.Way.WIREGUARD && dossier.node().wireguardKey().matches("[A-Za-z0-9+/]{43}=")) {
            behindWireguard.add(block);
            draft.want(Scope.HOST, Route.onLink(block, Crossings.WIREGUARD), cause);
        }
    }

    /** The VXLAN device answers ARP and neighbor solicitations from these neighbors, so none of them crosses. */
    private void wishOverlay(Crossings crossings, List<Cidr> blocks, Cause cause) {
        String tunnel = crossings.tunnel().orElseThrow();
        for (Cidr block : blocks) {
            wishStation(tunnel, Network.gatewayOf(block), crossings.macOf(name()), cause);
            if (crossings.span().broadcast()) {
                draft.want(Scope.HOST, new FdbEntry(tunnel, FdbEntry.EVERY_OTHER, dossier.address()), cause);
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

    private void wishStation(String tunnel, IpAddress address, Mac mac, Cause cause) {
        draft.want(Scope.HOST, new FdbEntry(tunnel, mac, dossier.address()), cause);
        draft.want(Scope.HOST, new Neighbor(address, mac, tunnel), cause);
        if (address.family() == Family.IPV6) {
            draft.want(Scope.HOST, new Neighbor(mac.linkLocal(), mac, tunnel), cause);
        }
        draft.want(Scope.HOST, new Pin(address, tunnel), cause);
        draft.want(Scope.HOST, new Reservation(address), cause);
    }

    private void wishCrossing(Network network, Cidr far, Cause cause) {
        network.ownBlocks().stream()
                .filter(own -> own.family() == far.family())
                .forEach(own -> draft.want(Scope.HOST, new Crossing(far, Network.gatewayOf(own)), cause));
    }
}
