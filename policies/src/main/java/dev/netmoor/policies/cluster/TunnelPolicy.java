package dev.netmoor.policies.cluster;

import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.TunnelFilter;
import dev.netmoor.model.resource.cluster.WireguardKey;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceSubnet;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.networks.Uplink;
import dev.netmoor.policies.topology.Topology;
import java.util.stream.Stream;

/**
 * This host's end of one shared network: its gateway address, its tunnel device, and the filter on the tunnel.
 *
 * @param wireguardKey this host's public key, or empty while it has none
 */
public record TunnelPolicy(TunnelDevices devices, Uplink uplink, String wireguardKey) implements Policy {
    public static void select(Topology topology, Selection selection) {
        Inventory inventory = topology.inventory();
        topology.membership()
                .ifPresent(membership -> TunnelDevices.byNetworkName(membership, inventory.docker())
                        .forEach((name, devices) -> selection.add(
                                name,
                                new TunnelPolicy(
                                        devices,
                                        Uplink.of(devices.network(), inventory),
                                        membership.cluster().wireguardKey()))));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Network network = devices.network();
        Provenance provenance = Provenance.ofNetwork(null, network);
        if (network.is(DriverConfig.Type.ROUTED)) {
            for (Cidr block : network.ownBlocks()) {
                output.addOnHost(
                        new Address(
                                "lo", Network.gatewayOf(block), block.family().bits()),
                        provenance);
            }
        }
        if (devices.uplink().isEmpty()) {
            return;
        }
        IpAddress local = network.isEncryptedOverlay()
                ? addInnerAddress(provenance, output)
                : devices.uplink().get().address();
        devices.tunnel().ifPresent(name -> output.addOnHost(tunnelDevice(name, local), provenance));
        if (devices.span().encapsulation() == ClusterSpan.Encapsulation.WIREGUARD && !wireguardKey.isEmpty()) {
            output.addOnHost(
                    new WireguardKey(
                            TunnelDevices.WIREGUARD,
                            wireguardKey,
                            devices.config().wireguardPort()),
                    provenance);
        }
        devices.unauthenticatedTraffic().ifPresent(traffic -> {
            output.addOnHost(new TunnelFilter(traffic), provenance);
            output.addOnHost(new TunnelEndpoint(local), provenance);
        });
        if (!network.is(DriverConfig.Type.OVERLAY)) {
            for (String device : devices.devices()) {
                devices.span()
                        .subnets()
                        .forEach(subnet -> output.addOnHost(new DeviceSubnet(device, subnet), provenance));
            }
        }
    }

    /** The blackhole keeps the VXLAN packets from leaving unencrypted while the WireGuard device is missing. */
    private IpAddress addInnerAddress(Provenance provenance, PolicyOutput output) {
        IpAddress inner =
                TunnelDevices.innerAddressOf(devices.network().ownBlocks()).orElseThrow();
        ClusterSpan.Encapsulation wireguard = ClusterSpan.Encapsulation.WIREGUARD;
        Stream.of(
                        new Device(
                                TunnelDevices.WIREGUARD,
                                wireguard.toString(),
                                null,
                                uplink.mtuBehind(wireguard),
                                true,
                                null,
                                null,
                                null),
                        new Address("lo", inner, inner.family().bits()),
                        Route.dropRoute(Route.Type.BLACKHOLE, devices.innerAddresses()),
                        new DeviceSubnet(TunnelDevices.WIREGUARD, devices.innerAddresses()))
                .forEach(resource -> output.addOnHost(resource, provenance));
        return inner;
    }

    private Device tunnelDevice(String name, IpAddress local) {
        Network network = devices.network();
        ClusterSpan.Encapsulation encapsulation = TunnelDevices.innermostOf(network);
        if (encapsulation != ClusterSpan.Encapsulation.VXLAN) {
            Device.Tunnel tunnel =
                    encapsulation == ClusterSpan.Encapsulation.IPIP ? new Device.Tunnel(local, 0, 0, false) : null;
            return new Device(name, encapsulation.toString(), null, uplink.largestMtu(), true, null, null, tunnel);
        }
        boolean overlay = network.is(DriverConfig.Type.OVERLAY);
        return new Device(
                name,
                "vxlan",
                overlay
                        ? Macs.of(name)
                        : TunnelDevices.macOf(network, devices.config().node()),
                uplink.mtu(),
                true,
                overlay ? network.bridge() : null,
                null,
                new Device.Tunnel(local, devices.vni(), devices.vxlanPort(), overlay));
    }
}
