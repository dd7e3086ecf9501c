package dev.netmoor.policies.explain;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection: a container, the host, or a machine outside.
 *
 * @param address null for the host while it is open which of its addresses is meant
 */
record TraceEnd(
        @Nullable ResolvedContainer container,
        @Nullable EndpointAddress endpoint,
        @Nullable IpAddress address,
        boolean host) {
    static TraceEnd theHost(@Nullable IpAddress address) {
        return new TraceEnd(null, null, address, true);
    }

    static TraceEnd outside(IpAddress address) {
        return new TraceEnd(null, null, address, false);
    }

    static TraceEnd at(ResolvedContainer container, EndpointAddress endpoint) {
        return new TraceEnd(container, endpoint, endpoint.ip(), false);
    }

    boolean isOutside() {
        return container == null && !host;
    }

    @Override
    public String toString() {
        String name = container != null ? container.name() : host ? "the host" : "";
        if (address == null || name.isEmpty()) {
            return address == null ? name : address.toString();
        }
        return name + " (" + address + ")";
    }
}
