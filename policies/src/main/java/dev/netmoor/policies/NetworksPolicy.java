package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Device;
import dev.netmoor.model.resource.DeviceOption;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.Masquerade;
import dev.netmoor.model.resource.Realm;
import dev.netmoor.model.resource.Route;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.SharedSubnet;
import dev.netmoor.model.resource.Sysctl;
import dev.netmoor.model.resource.Wire;
import dev.netmoor.policies.network.Macs;
import java.util.Comparator;
import java.util.stream.Stream;

/** The host's side of netmoor's own networks, and of each endpoint on them. */
record NetworksPolicy(Roster roster, Wishes wishes) {
    private static final Sysctl IPV6_FORWARDING = new Sysctl("ipv6/conf/all/forwarding", "1");

    void wish() {
        for (Network network : roster.inventory().engine().networks()) {
            Cause cause = Cause.ofNetwork(null, network);
            if (network.isOwn()) {
                wishNetwork(network, cause);
            }
        }
        // A network of Docker's that came while forwarding was on relies on it as much.
        roster.inventory().engine().networks().stream()
                .filter(network -> network.passesHost() && network.has(Family.IPV6))
                .min(Comparator.comparing(network -> !network.isOwn()))
                .ifPresent(network -> wishes.add(
                        Scope.HOST,
                        new Wanted(
                                IPV6_FORWARDING,
                                Cause.ofNetwork(null, network),
                                network.isOwn() ? Wanted.Mode.ENSURE : Wanted.Mode.KEEP)));
        for (Member member : roster.onOwnNetworks()) {
            member.container()
                    .endpoints()
                    .forEach(endpoint -> roster.networkOf(endpoint)
                            .filter(Network::isOwn)
                            .ifPresent(network ->
                                    wishEndpoint(network, endpoint, Cause.ofNetwork(member.name(), network))));
        }
    }

    private void wishNetwork(Network network, Cause cause) {
        Uplinks uplinks = uplinksOf(network);
        String device = uplinks.fabric().device(network.id());
        if (network.span() != null) {
            wishWhole(network, cause);
        }
        switch (uplinks.fabric().type()) {
            case BRIDGE, OVERLAY -> wishBridge(network, device, cause);
            case ROUTED ->
                network.blocks()
                        .forEach(block -> wishes.want(Scope.HOST, Route.deadEnd(Route.Type.BLACKHOLE, block), cause));
            case MACVLAN, IPVLAN -> {
                if (uplinks.lacksParent()) {
                    wishes.report(cause.error(
                            ProblemCode.DEVICE_ABSENT,
                            "there is no device " + uplinks.parent(),
                            "make it, or name another parent"));
                    return;
                }
                uplinks.parentToMake().ifPresent(parent -> wishes.want(Scope.HOST, parent, cause));
                for (IpAddress address : uplinks.fabric().hostAddresses()) {
                    wishes.want(
                            Scope.HOST,
                            uplinks.stacked(device, Macs.of(uplinks.fabric().hostAddresses()), true),
                            cause);
                    wishes.want(
                            Scope.HOST,
                            new Address(device, address, address.family().bits()),
                            cause);
                }
            }
        }
    }

    /** What has no way across must not leave by the default route, least of all if it is meant to be encrypted. */
    private void wishWhole(Network network, Cause cause) {
        for (Cidr subnet : network.reach()) {
            wishes.want(Scope.HOST, new SharedSubnet(subnet), cause);
            if (!network.is(Fabric.Type.OVERLAY)) {
                wishes.want(Scope.HOST, Route.deadEnd(Route.Type.BLACKHOLE, subnet), cause);
            }
            if (network.is(Fabric.Type.BRIDGE)) {
                wishes.want(Scope.HOST, new Realm(requireNonNull(network.bridge()), subnet), cause);
            }
        }
    }

    private void wishBridge(Network network, String bridge, Cause cause) {
        Mac mac = roster.membership()
                .filter(member -> network.is(Fabric.Type.OVERLAY))
                .map(member -> new Crossings(network, member).macOf(member.name()))
                .orElseGet(() -> Macs.of(bridge));
        wishes.want(
                Scope.HOST, new Device(bridge, "bridge", mac, uplinksOf(network).mtu(), true, null, null, null), cause);
        for (Network.Subnet subnet : network.subnets()) {
            wishes.want(
                    Scope.HOST,
                    new Address(bridge, subnet.gatewayOrFirst(), subnet.block().length()),
                    cause);
            wishes.add(Scope.HOST, new Wanted(Route.onLink(subnet.block(), bridge), cause, Wanted.Mode.YIELD));
        }
        fence(network, bridge, cause);
        if (!network.icc()) {
            Stream.of(DeviceOption.Option.NF_CALL_IPTABLES, DeviceOption.Option.NF_CALL_IP6TABLES)
                    .forEach(option -> wishes.want(Scope.HOST, new DeviceOption(bridge, option, true), cause));
        }
    }

    private void fence(Network network, String device, Cause cause) {
        for (Family family : Family.values()) {
            Fence.around(network.internal(), network.icc(), device, family)
                    .forEach(fence -> wishes.want(Scope.HOST, fence, cause));
        }
        network.blocks().stream()
                .filter(block -> !network.internal() && network.masqueraded().contains(block.family()))
                .forEach(block -> wishes.want(Scope.HOST, new Masquerade(device, block), cause));
    }

    private void wishEndpoint(Network network, Endpoint endpoint, Cause cause) {
        Uplinks uplinks = uplinksOf(network);
        Wire wire = endpoint.wire();
        if (uplinks.lacksParent()) {
            return;
        }
        if (network.passesHost()) {
            wishes.want(
                    Scope.HOST,
                    new Device(
                            wire.hostEnd(), "veth", Macs.of(wire), uplinks.mtu(), true, network.bridge(), null, null),
                    cause);
        } else if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            wishes.add(
                    Scope.HOST,
                    new Wanted(
                            uplinks.stacked(wire.parked(), endpoint.mac(), false),
                            cause,
                            endpoint.stage() == Endpoint.Stage.OFFERED ? Wanted.Mode.ENSURE : Wanted.Mode.KEEP));
        }
        if (network.is(Fabric.Type.ROUTED)) {
            wishRouted(network, endpoint, cause);
        }
        // A device cannot reach those that are stacked on it, so the host goes by one of its own beside them.
        uplinks.fabric()
                .hostAddresses()
                .forEach(own -> endpoint.address(own.family())
                        .ifPresent(address -> wishes.want(
                                Scope.HOST,
                                Route.onLink(Cidr.of(address), uplinks.fabric().device(network.id())),
                                cause)));
    }

    private void wishRouted(Network network, Endpoint endpoint, Cause cause) {
        String device = endpoint.wire().hostEnd();
        fence(network, device, cause);
        network.reach().forEach(block -> wishes.want(Scope.HOST, new Realm(device, block), cause));
        Stream.of(Family.values())
                .forEach(family -> wishes.want(Scope.HOST, new Fence(device, family, Fence.Side.SOURCE), cause));
        for (IpAddress address : endpoint.addresses()) {
            wishes.want(
                    Scope.HOST,
                    new Address(
                            device,
                            network.gatewayFor(address).orElseThrow(),
                            address.family() == Family.IPV4 ? 32 : 64),
                    cause);
            wishes.want(Scope.HOST, Route.onLink(Cidr.of(address), device), cause);
        }
    }

    private Uplinks uplinksOf(Network network) {
        return new Uplinks(network, roster.inventory());
    }
}
