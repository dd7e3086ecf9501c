package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.SharedSubnet;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.ipam.Macs;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.stream.Stream;

/** The host's side of netmoor's own networks, and of each endpoint on them. */
public record NetworksPolicy(Topology topology, PolicyOutput output) {
    private static final Sysctl IPV6_FORWARDING = new Sysctl("ipv6/conf/all/forwarding", "1");

    public void wish() {
        for (Network network : topology.inventory().docker().networks()) {
            Provenance cause = Provenance.ofNetwork(null, network);
            if (network.isNetmoorNetwork()) {
                wishNetwork(network, cause);
            }
        }
        // A network of Docker's that came while forwarding was on relies on it as much.
        topology.inventory().docker().networks().stream()
                .filter(network -> network.isRoutedByHost() && network.has(Family.IPV6))
                .min(Comparator.comparing(network -> !network.isNetmoorNetwork()))
                .ifPresent(network -> output.add(
                        Scope.HOST,
                        new DesiredResource(
                                IPV6_FORWARDING,
                                Provenance.ofNetwork(null, network),
                                network.isNetmoorNetwork() ? DesiredResource.Mode.ENSURE : DesiredResource.Mode.KEEP)));
        for (ResolvedContainer member : topology.onOwnNetworks()) {
            member.container()
                    .endpoints()
                    .forEach(endpoint -> topology.networkOf(endpoint)
                            .filter(Network::isNetmoorNetwork)
                            .ifPresent(network ->
                                    wishEndpoint(network, endpoint, Provenance.ofNetwork(member.name(), network))));
        }
    }

    private void wishNetwork(Network network, Provenance cause) {
        Uplink uplinks = uplinksOf(network);
        String device = uplinks.fabric().device(network.id());
        if (network.span() != null) {
            wishWhole(network, cause);
        }
        switch (uplinks.fabric().type()) {
            case BRIDGE, OVERLAY -> wishBridge(network, device, cause);
            case ROUTED ->
                network.blocks()
                        .forEach(block -> output.add(Scope.HOST, Route.deadEnd(Route.Type.BLACKHOLE, block), cause));
            case MACVLAN, IPVLAN -> {
                if (uplinks.lacksParent()) {
                    output.report(cause.error(
                            ProblemCode.DEVICE_ABSENT,
                            "there is no device " + uplinks.parent(),
                            "make it, or name another parent"));
                    return;
                }
                uplinks.parentToMake().ifPresent(parent -> output.add(Scope.HOST, parent, cause));
                for (IpAddress address : uplinks.fabric().hostAddresses()) {
                    output.add(
                            Scope.HOST,
                            uplinks.stacked(device, Macs.of(uplinks.fabric().hostAddresses()), true),
                            cause);
                    output.add(
                            Scope.HOST,
                            new Address(device, address, address.family().bits()),
                            cause);
                }
            }
        }
    }

    /** What has no way across must not leave by the default route, least of all if it is meant to be encrypted. */
    private void wishWhole(Network network, Provenance cause) {
        for (Cidr subnet : network.reach()) {
            output.add(Scope.HOST, new SharedSubnet(subnet), cause);
            if (!network.is(DriverConfig.Type.OVERLAY)) {
                output.add(Scope.HOST, Route.deadEnd(Route.Type.BLACKHOLE, subnet), cause);
            }
            if (network.is(DriverConfig.Type.BRIDGE)) {
                output.add(Scope.HOST, new DeviceSubnet(requireNonNull(network.bridge()), subnet), cause);
            }
        }
    }

    private void wishBridge(Network network, String bridge, Provenance cause) {
        Mac mac = topology.membership()
                .filter(member -> network.is(DriverConfig.Type.OVERLAY))
                .map(member -> new TunnelDevices(network, member).macOf(member.name()))
                .orElseGet(() -> Macs.of(bridge));
        output.add(
                Scope.HOST, new Device(bridge, "bridge", mac, uplinksOf(network).mtu(), true, null, null, null), cause);
        for (Network.Subnet subnet : network.subnets()) {
            output.add(
                    Scope.HOST,
                    new Address(bridge, subnet.gatewayOrFirst(), subnet.block().length()),
                    cause);
            output.add(
                    Scope.HOST,
                    new DesiredResource(Route.onLink(subnet.block(), bridge), cause, DesiredResource.Mode.YIELD));
        }
        fence(network, bridge, cause);
        if (!network.icc()) {
            Stream.of(DeviceOption.Option.NF_CALL_IPTABLES, DeviceOption.Option.NF_CALL_IP6TABLES)
                    .forEach(option -> output.add(Scope.HOST, new DeviceOption(bridge, option, true), cause));
        }
    }

    private void fence(Network network, String device, Provenance cause) {
        for (Family family : Family.values()) {
            IsolationRule.around(network.internal(), network.icc(), device, family)
                    .forEach(fence -> output.add(Scope.HOST, fence, cause));
        }
        network.blocks().stream()
                .filter(block -> !network.internal() && network.masqueraded().contains(block.family()))
                .forEach(block -> output.add(Scope.HOST, new Masquerade(device, block), cause));
    }

    private void wishEndpoint(Network network, Endpoint endpoint, Provenance cause) {
        Uplink uplinks = uplinksOf(network);
        VethId wire = endpoint.vethId();
        if (uplinks.lacksParent()) {
            return;
        }
        if (network.isRoutedByHost()) {
            output.add(
                    Scope.HOST,
                    new Device(
                            wire.hostEnd(), "veth", Macs.of(wire), uplinks.mtu(), true, network.bridge(), null, null),
                    cause);
        } else if (endpoint.stage() != Endpoint.Stage.PRESENT) {
            output.add(
                    Scope.HOST,
                    new DesiredResource(
                            uplinks.stacked(wire.parked(), endpoint.mac(), false),
                            cause,
                            endpoint.stage() == Endpoint.Stage.OFFERED
                                    ? DesiredResource.Mode.ENSURE
                                    : DesiredResource.Mode.KEEP));
        }
        if (network.is(DriverConfig.Type.ROUTED)) {
            wishRouted(network, endpoint, cause);
        }
        // A device cannot reach those that are stacked on it, so the host goes by one of its own beside them.
        uplinks.fabric()
                .hostAddresses()
                .forEach(own -> endpoint.address(own.family())
                        .ifPresent(address -> output.add(
                                Scope.HOST,
                                Route.onLink(Cidr.of(address), uplinks.fabric().device(network.id())),
                                cause)));
    }

    private void wishRouted(Network network, Endpoint endpoint, Provenance cause) {
        String device = endpoint.vethId().hostEnd();
        fence(network, device, cause);
        network.reach().forEach(block -> output.add(Scope.HOST, new DeviceSubnet(device, block), cause));
        Stream.of(Family.values())
                .forEach(family ->
                        output.add(Scope.HOST, new IsolationRule(device, family, IsolationRule.Side.SOURCE), cause));
        for (IpAddress address : endpoint.addresses()) {
            output.add(
                    Scope.HOST,
                    new Address(
                            device,
                            network.gatewayFor(address).orElseThrow(),
                            address.family() == Family.IPV4 ? 32 : 64),
                    cause);
            output.add(Scope.HOST, Route.onLink(Cidr.of(address), device), cause);
        }
    }

    private Uplink uplinksOf(Network network) {
        return new Uplink(network, topology.inventory());
    }
}
