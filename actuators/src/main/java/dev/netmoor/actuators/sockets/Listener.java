package dev.netmoor.actuators.sockets;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import java.util.stream.Stream;

/** A listening socket as the kernel describes it. */
record Listener(Protocol protocol, IpAddress address, int port, boolean v6Only) {
    private static final int UNCONNECTED = 7;
    private static final int LISTENING = 10;

    /** Returns the kernel's state number for a listening socket of this protocol. */
    static int stateOf(Protocol protocol) {
        return protocol == Protocol.UDP ? UNCONNECTED : LISTENING;
    }

    Stream<Binding> bindings() {
        return addresses().map(held -> new Binding(held, new Ports(protocol, PortRange.of(port))));
    }

    private Stream<IpAddress> addresses() {
        if (address.family() == Family.IPV6 && address.high() == 0 && address.low() >>> 32 == 0xffff) {
            return Stream.of(new IpAddress(Family.IPV4, 0, address.low() & 0xffff_ffffL));
        }
        boolean dualStack = address.family() == Family.IPV6 && address.isAny() && !v6Only;
        return dualStack ? Stream.of(IpAddress.any(Family.IPV4), address) : Stream.of(address);
    }
}
