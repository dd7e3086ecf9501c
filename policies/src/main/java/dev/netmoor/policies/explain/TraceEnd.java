package dev.netmoor.policies.explain;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection: a container, the host, or a machine outside.
 *
 * @param address null for the host while it is open which of its addresses is meant
 * @param dnsName the name that the client looks up, if the question gives one in the place of an address
 */
record TraceEnd(
        @Nullable ResolvedContainer container,
        @Nullable EndpointAddress endpoint,
        @Nullable IpAddress address,
        boolean host,
        @Nullable String dnsName) {
    TraceEnd(
            @Nullable ResolvedContainer container,
            @Nullable EndpointAddress endpoint,
            @Nullable IpAddress address,
            boolean host) {
        this(container, endpoint, address, host, null);
    }

    /** The address stands for any on the internet. It is from a block that is reserved, so no setting names it alone. */
    static TraceEnd named(String dnsName, Family family) {
        return new TraceEnd(
                null, null, IpAddress.parse(family == Family.IPV4 ? "192.88.99.254" : "2001:2::fe"), false, dnsName);
    }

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
        if (dnsName != null) {
            return "dns:" + dnsName;
        }
        String name = container != null ? container.name() : host ? "the host" : "";
        if (address == null || name.isEmpty()) {
            return address == null ? name : address.toString();
        }
        return name + " (" + address + ")";
    }
}
