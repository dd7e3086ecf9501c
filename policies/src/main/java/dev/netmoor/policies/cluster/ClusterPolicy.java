package dev.netmoor.policies.cluster;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.TunnelFilter;
import dev.netmoor.model.resource.cluster.WireguardKey;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.cluster.membership.AddressClaims;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.ipam.Macs;
import dev.netmoor.policies.networks.Uplink;
import dev.netmoor.policies.topology.Topology;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** This host's end of the way between the parts of each shared network. Each {@link RemoteNodePolicy} adds its own. */
public final class ClusterPolicy {

    private final Topology topology;
    private final PolicyOutput output;
    private final Membership member;
    private final Set<Cidr> announced = new HashSet<>();

    public ClusterPolicy(Topology topology, PolicyOutput output, Membership member) {
        this.topology = topology;
        this.output = output;
        this.member = member;
    }

    public void wish() {
        RemoteContainers residents = new RemoteContainers(member, topology.inventory());
        residents.own(topology.localContainers()).forEach(output::addClusterRecord);
        new AddressClaims(member, topology.inventory())
                .of(topology.attachments(), output::report)
                .forEach(output::addClusterRecord);
        List<Network> shared = topology.inventory().docker().networks().stream()
                .filter(network -> network.span() != null)
                .toList();
        shared.stream()
                .filter(member::holdsItsBlocks)
                .forEach(network ->
                        wishNetwork(new TunnelDevices(network, member), Provenance.ofNetwork(null, network)));
        topology.remoteNodes().forEach(host -> output.addAll(host.wishes()));
        Optional.ofNullable(member.settings().bgp()).ifPresent(bgp -> wishBird(bgp, shared));
    }

    private void wishNetwork(TunnelDevices crossings, Provenance cause) {
        Network network = crossings.network();

        if (network.is(DriverConfig.Type.ROUTED)) {
            network.ownBlocks()
                    .forEach(block -> output.add(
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
        if (network.is(DriverConfig.Type.OVERLAY)) {
            return;
        }
        crossings
                .devices()
                .forEach(device -> crossings
                        .span()
                        .subnets()
                        .forEach(subnet -> output.add(Scope.HOST, new DeviceSubnet(device, subnet), cause)));
        if (crossings.span().encapsulation() == ClusterSpan.Encapsulation.BGP) {
            announced.addAll(network.ownBlocks());
            topology.localContainers().stream()
                    .flatMap(each -> topology.routableAddresses(each).stream())
                    .filter(seat -> seat.network().equals(network))
                    .map(Topology.EndpointAddress::address)
                    .filter(address -> network.ownBlocks().stream().noneMatch(block -> block.contains(address)))
                    .forEach(moved -> announced.add(Cidr.of(moved)));
        }
    }

    private void wishTunnel(TunnelDevices crossings, IpAddress own, Provenance cause) {
        Network network = crossings.network();
        ClusterSpan.Encapsulation way = crossings.span().encapsulation();
        boolean overlay = network.is(DriverConfig.Type.OVERLAY);
        Uplink uplinks = new Uplink(network, topology.inventory());
        crossings
                .tunnel()
                .ifPresent(name -> output.add(
                        Scope.HOST,
                        way == ClusterSpan.Encapsulation.VXLAN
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
                                        way == ClusterSpan.Encapsulation.IPIP
                                                ? new Device.Tunnel(own, 0, 0, false)
                                                : null),
                        cause));
        if (way == ClusterSpan.Encapsulation.WIREGUARD
                && !member.cluster().wireguardKey().isEmpty()) {
            output.add(
                    Scope.HOST,
                    new WireguardKey(
                            TunnelDevices.WIREGUARD,
                            member.cluster().wireguardKey(),
                            member.settings().wireguardPort()),
                    cause);
        }
        crossings.guardedTraffic().ifPresent(traffic -> {
            output.add(Scope.HOST, new TunnelFilter(traffic), cause);
            output.add(Scope.HOST, new TunnelEndpoint(own), cause);
        });
    }

    private void wishBird(ClusterConfig.Bgp bgp, List<Network> shared) {
        output.onHost(AddressForward.class).forEach(floating -> announced.add(Cidr.of(floating.from())));
        List<Cidr> subnets = shared.stream()
                .map(network -> requireNonNull(network.span()))
                .filter(span -> span.encapsulation() == ClusterSpan.Encapsulation.BGP)
                .flatMap(span -> span.subnets().stream())
                .toList();
        output.add(
                Scope.HOST,
                member.addresses().stream()
                        .findFirst()
                        .map(own -> BirdConfig.of(bgp, own.address(), announced, subnets))
                        .map(text -> new DesiredResource(
                                RenderedFile.of(
                                        bgp.config(), new RenderedFile.Delivery(text, null, List.of(), bgp.socket())),
                                member.cause()))
                        .orElseGet(() -> new DesiredResource(
                                new RenderedFile(bgp.config(), "", null), member.cause(), DesiredResource.Mode.KEEP)));
    }
}
