package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.policies.ipam.Macs;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The devices by which one shared network leaves this host. */
public record TunnelDevices(Network network, Membership member) {
    public static final String IPIP = "nx-ipip";
    public static final String WIREGUARD = "nx-wireguard";

    private static final int IPIP_PROTOCOL = 4;
    private static final int VNIS = 1 << 24;

    public ClusterSpan span() {
        return requireNonNull(network.span());
    }

    public Optional<Address> uplink() {
        return member.addresses().stream().findFirst();
    }

    /** Only VXLAN has a device for each network. */
    public Optional<String> tunnel() {
        return switch (span().encapsulation()) {
            case VXLAN ->
                Optional.of("nv"
                        + requireNonNull(network.driverConfig())
                                .device(network.id())
                                .substring(2));
            case IPIP -> Optional.of(IPIP);
            case WIREGUARD -> Optional.of(WIREGUARD);
            case HOST_GW, BGP -> Optional.empty();
        };
    }

    /** The packets of a tunnel that does not check its senders itself. */
    public Optional<Traffic> guardedTraffic() {
        return switch (span().encapsulation()) {
            case VXLAN ->
                Optional.of(Traffic.of(
                        new Ports(Protocol.UDP, PortRange.of(member.settings().vxlanPort()))));
            case IPIP -> Optional.of(Traffic.ofProtocols(IPIP_PROTOCOL, IPIP_PROTOCOL));
            case WIREGUARD, HOST_GW, BGP -> Optional.empty();
        };
    }

    /** Those that packets for other hosts are routed to. */
    public List<String> devices() {
        if (network.is(DriverConfig.Type.OVERLAY)) {
            return List.of(requireNonNull(network.bridge()));
        }
        return Stream.concat(
                        tunnel().stream(),
                        uplink().map(Address::device).filter(device -> tunnel().isEmpty() || span().direct()).stream())
                .toList();
    }

    /** From its name, so that all hosts agree without asking. */
    public int vni() {
        return 1 + Integer.parseInt(Marks.digits(network.name(), 6), 16) % (VNIS - 1);
    }

    /** That of a host's VXLAN device, or of its bridge in an overlay. */
    public Mac macOf(String node) {
        return Macs.of(network.name() + " " + node);
    }
}
