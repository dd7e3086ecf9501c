package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Span;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Address;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.policies.cluster.Membership;
import dev.netmoor.policies.network.Macs;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The devices by which one shared network leaves this host. */
record Crossings(Network network, Membership member) {
    static final String IPIP = "nx-ipip";
    static final String WIREGUARD = "nx-wireguard";

    private static final int IPIP_PROTOCOL = 4;
    private static final int VNIS = 1 << 24;

    Span span() {
        return requireNonNull(network.span());
    }

    Optional<Address> uplink() {
        return member.addresses().stream().findFirst();
    }

    /** Only VXLAN has a device for each network. */
    Optional<String> tunnel() {
        return switch (span().way()) {
            case VXLAN ->
                Optional.of("nv"
                        + requireNonNull(network.fabric()).device(network.id()).substring(2));
            case IPIP -> Optional.of(IPIP);
            case WIREGUARD -> Optional.of(WIREGUARD);
            case HOST_GW, BGP -> Optional.empty();
        };
    }

    /** The packets of a tunnel that does not check its senders itself. */
    Optional<Traffic> guardedTraffic() {
        return switch (span().way()) {
            case VXLAN ->
                Optional.of(Traffic.of(
                        new Ports(Protocol.UDP, PortRange.of(member.settings().vxlanPort()))));
            case IPIP -> Optional.of(Traffic.ofProtocols(IPIP_PROTOCOL, IPIP_PROTOCOL));
            case WIREGUARD, HOST_GW, BGP -> Optional.empty();
        };
    }

    /** Those that packets for other hosts are routed to. */
    List<String> devices() {
        if (network.is(Fabric.Type.OVERLAY)) {
            return List.of(requireNonNull(network.bridge()));
        }
        return Stream.concat(
                        tunnel().stream(),
                        uplink().map(Address::device).filter(device -> tunnel().isEmpty() || span().direct()).stream())
                .toList();
    }

    /** From its name, so that all hosts agree without asking. */
    int vni() {
        return 1 + Integer.parseInt(Marks.digits(network.name(), 6), 16) % (VNIS - 1);
    }

    /** That of a host's VXLAN device, or of its bridge in an overlay. */
    Mac macOf(String node) {
        return Macs.of(network.name() + " " + node);
    }
}
