package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Span;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.AddressForward;
import dev.netmoor.model.resource.Device;
import dev.netmoor.model.resource.Realm;
import dev.netmoor.model.resource.RenderedFile;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.TunnelEnd;
import dev.netmoor.model.resource.TunnelGuard;
import dev.netmoor.model.resource.WireguardKey;
import dev.netmoor.model.settings.Clustering;
import dev.netmoor.policies.cluster.BirdConfig;
import dev.netmoor.policies.cluster.Holdings;
import dev.netmoor.policies.cluster.Membership;
import dev.netmoor.policies.network.Macs;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** This host's end of the way between the parts of each shared network. Each {@link FarHost} adds its own. */
final class ClusterPolicy {

    private final Roster roster;
    private final Wishes wishes;
    private final Membership member;
    private final Set<Cidr> announced = new HashSet<>();

    ClusterPolicy(Roster roster, Wishes wishes, Membership member) {
        this.roster = roster;
        this.wishes = wishes;
        this.member = member;
    }

    void wish() {
        Residents residents = new Residents(member, roster.inventory());
        residents.own(roster.members()).forEach(wishes::tell);
        new Holdings(member, roster.inventory())
                .of(roster.attachments(), wishes::report)
                .forEach(wishes::tell);
        List<Network> shared = roster.inventory().engine().networks().stream()
                .filter(network -> network.span() != null)
                .toList();
        shared.stream()
                .filter(member::holdsItsBlocks)
                .forEach(network -> wishNetwork(new Crossings(network, member), Cause.ofNetwork(null, network)));
        roster.farHosts().forEach(host -> wishes.addAll(host.wishes()));
        Optional.ofNullable(member.settings().bgp()).ifPresent(bgp -> wishBird(bgp, shared));
    }

    private void wishNetwork(Crossings crossings, Cause cause) {
        Network network = crossings.network();

        if (network.is(Fabric.Type.ROUTED)) {
            network.ownBlocks()
                    .forEach(block -> wishes.want(
                            Scope.HOST,
                            new Address(
                                    "lo",
                                    Network.gatewayOf(block),
                                    block.family().bits()),
                            cause));
        }
        Optional<Address> uplink = crossings.uplink();
        if (uplink.isEmpty()) {
            return;
        }
        wishTunnel(crossings, uplink.get().address(), cause);
        if (network.is(Fabric.Type.OVERLAY)) {
            return;
        }
        crossings
                .devices()
                .forEach(device -> crossings
                        .span()
                        .subnets()
                        .forEach(subnet -> wishes.want(Scope.HOST, new Realm(device, subnet), cause)));
        if (crossings.span().way() == Span.Way.BGP) {
            announced.addAll(network.ownBlocks());
            roster.members().stream()
                    .flatMap(each -> roster.bridgedSeats(each).stream())
                    .filter(seat -> seat.network().equals(network))
                    .map(Roster.Seat::address)
                    .filter(address -> network.ownBlocks().stream().noneMatch(block -> block.contains(address)))
                    .forEach(moved -> announced.add(Cidr.of(moved)));
        }
    }

    private void wishTunnel(Crossings crossings, IpAddress own, Cause cause) {
        Network network = crossings.network();
        Span.Way way = crossings.span().way();
        boolean overlay = network.is(Fabric.Type.OVERLAY);
        Uplinks uplinks = new Uplinks(network, roster.inventory());
        crossings
                .tunnel()
                .ifPresent(name -> wishes.want(
                        Scope.HOST,
                        way == Span.Way.VXLAN
                                ? new Device(
                                        name,
                                        "vxlan",
                                        overlay ? Macs.of(name) : crossings.macOf(member.name()),
                                        uplinks.mtu(),
                                        true,
                                        overlay ? network.bridge() : null,
                                        null,
                                        new Device.Tunnel(
                                                own,
                                                crossings.vni(),
                                                member.settings().vxlanPort(),
                                                overlay))
                                : new Device(
                                        name,
                                        way.toString(),
                                        null,
                                        uplinks.largestMtu(),
                                        true,
                                        null,
                                        null,
                                        way == Span.Way.IPIP ? new Device.Tunnel(own, 0, 0, false) : null),
                        cause));
        if (way == Span.Way.WIREGUARD && !member.cluster().wireguardKey().isEmpty()) {
            wishes.want(
                    Scope.HOST,
                    new WireguardKey(
                            Crossings.WIREGUARD,
                            member.cluster().wireguardKey(),
                            member.settings().wireguardPort()),
                    cause);
        }
        crossings.guardedTraffic().ifPresent(traffic -> {
            wishes.want(Scope.HOST, new TunnelGuard(traffic), cause);
            wishes.want(Scope.HOST, new TunnelEnd(own), cause);
        });
    }

    private void wishBird(Clustering.Bgp bgp, List<Network> shared) {
        wishes.onHost(AddressForward.class).forEach(floating -> announced.add(Cidr.of(floating.from())));
        List<Cidr> subnets = shared.stream()
                .map(network -> requireNonNull(network.span()))
                .filter(span -> span.way() == Span.Way.BGP)
                .flatMap(span -> span.subnets().stream())
                .toList();
        wishes.add(
                Scope.HOST,
                member.addresses().stream()
                        .findFirst()
                        .map(own -> BirdConfig.of(bgp, own.address(), announced, subnets))
                        .map(text -> new Wanted(
                                RenderedFile.of(
                                        bgp.config(), new RenderedFile.Delivery(text, null, List.of(), bgp.socket())),
                                member.cause()))
                        .orElseGet(() -> new Wanted(
                                new RenderedFile(bgp.config(), "", null), member.cause(), Wanted.Mode.KEEP)));
    }
}
