package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.policies.addresses.Macs;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The devices by which one shared network leaves this host.
 *
 * @param nodeAddresses this host's addresses in the cluster, IPv4 first
 */
public record TunnelDevices(Network network, ClusterConfig config, List<Address> nodeAddresses) {
    public static final String IPIP = "nx-ipip";
    public static final String WIREGUARD = Marks.WIREGUARD_DEVICE;
    private static final int IPIP_PROTOCOL = 4;
    private static final long CLASS_E = 0xf000_0000L;
    private static final int VNIS = 1 << 24;

    /** Has an entry for each shared network of which this host owns its part. */
    public static Map<String, TunnelDevices> byNetworkName(Membership membership, DockerState docker) {
        List<Address> addresses = membership.addresses();
        Map<String, TunnelDevices> networks = new TreeMap<>();
        docker.networks().stream()
                .filter(network -> network.span() != null && membership.ownsBlocksOf(network))
                .forEachOrdered(network -> networks.putIfAbsent(
                        network.name(), new TunnelDevices(network, membership.settings(), addresses)));
        return networks;
    }

    /** The MAC address of a node's VXLAN device, or of its bridge in an overlay network. */
    public static Mac macOf(Network network, String node) {
        return Macs.of(network.name() + " " + node);
    }

    public ClusterSpan span() {
        return requireNonNull(network.span());
    }

    public Optional<Address> uplink() {
        return nodeAddresses.stream().findFirst();
    }

    public Optional<String> tunnel() {
        return tunnelOf(network);
    }

    /** The name of a shared network's tunnel device. Only VXLAN, which every overlay uses, has a device for each network. */
    public static Optional<String> tunnelOf(Network network) {
        return switch (innermostOf(network)) {
            case VXLAN ->
                Optional.of("nv"
                        + requireNonNull(network.driverConfig())
                                .device(network.id())
                                .substring(2));
            case IPIP -> Optional.of(IPIP);
            case WIREGUARD -> Optional.of(WIREGUARD);
            case HOST_GW, BGP, AWS_VPC -> Optional.empty();
        };
    }

    public static ClusterSpan.Encapsulation innermostOf(Network network) {
        return network.isEncryptedOverlay()
                ? ClusterSpan.Encapsulation.VXLAN
                : requireNonNull(network.span()).encapsulation();
    }

    public int vxlanPort() {
        return network.isEncryptedOverlay() ? Marks.ENCRYPTED_OVERLAY_PORT : config.vxlanPort();
    }

    /**
     * Returns the addresses between which an encrypted overlay's VXLAN packets travel inside WireGuard. They mirror its IPv4
     * subnet in 240.0.0.0/4, which no network routes.
     */
    public Cidr innerAddresses() {
        Cidr subnet = span().subnets().get(0);
        return new Cidr(mirrored(subnet.network()), Math.max(4, subnet.length()));
    }

    /** Returns the inner address of the node that has these blocks. */
    public static Optional<IpAddress> innerAddressOf(List<Cidr> blocks) {
        return blocks.stream()
                .filter(block -> block.family() == Family.IPV4)
                .findFirst()
                .map(block -> mirrored(Network.gatewayOf(block)));
    }

    private static IpAddress mirrored(IpAddress address) {
        return new IpAddress(Family.IPV4, 0, address.low() | CLASS_E);
    }

    /** The outer packets of a tunnel that does not authenticate its senders, which netmoor must therefore filter. */
    public Optional<Traffic> unauthenticatedTraffic() {
        return switch (innermostOf(network)) {
            case VXLAN -> Optional.of(Traffic.of(new Ports(Protocol.UDP, PortRange.of(vxlanPort()))));
            case IPIP -> Optional.of(Traffic.ofProtocols(IPIP_PROTOCOL, IPIP_PROTOCOL));
            case WIREGUARD, HOST_GW, BGP, AWS_VPC -> Optional.empty();
        };
    }

    /** The devices to which packets for other hosts are routed. */
    public List<String> devices() {
        if (network.is(DriverConfig.Type.OVERLAY)) {
            return List.of(requireNonNull(network.bridge()));
        }
        return Stream.concat(
                        tunnel().stream(),
                        uplink().map(Address::device).filter(device -> tunnel().isEmpty() || span().direct()).stream())
                .toList();
    }

    /** The VNI is a hash of the network's name, so all hosts agree on it without a record in etcd. */
    public int vni() {
        return 1 + Integer.parseInt(Marks.digits(network.name(), 6), 16) % (VNIS - 1);
    }
}
