package dev.netmoor.policies.explain;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection: a container, the host, or a machine outside.
 *
 * @param address null for the host while it is open which of its addresses is meant
 */
record TraceEnd(
        @Nullable ResolvedContainer member,
        Topology.@Nullable EndpointAddress seat,
        @Nullable IpAddress address,
        boolean host) {
    static TraceEnd theHost(@Nullable IpAddress address) {
        return new TraceEnd(null, null, address, true);
    }

    static TraceEnd outside(IpAddress address) {
        return new TraceEnd(null, null, address, false);
    }

    static TraceEnd at(ResolvedContainer member, Topology.EndpointAddress seat) {
        return new TraceEnd(member, seat, seat.address(), false);
    }

    boolean isOutside() {
        return member == null && !host;
    }

    @Override
    public String toString() {
        String name = member != null ? member.name() : host ? "the host" : "";
        if (address == null || name.isEmpty()) {
            return address == null ? name : address.toString();
        }
        return name + " (" + address + ")";
    }
}
