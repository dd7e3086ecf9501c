package dev.netmoor.policies.explain;

import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import org.jspecify.annotations.Nullable;

/**
 * Where a container's routes send a packet.
 *
 * @param seat the one that it leaves by; null if it is dropped, or leaves by a device that is on no network of Docker's
 * @param gateway the container that it is handed to, for {@link Kind#GATEWAY}
 * @param reason null for a route that needs no mention, such as Docker's default route
 */
record Hop(
        Kind kind,
        Topology.@Nullable EndpointAddress seat,
        @Nullable ResolvedContainer gateway,
        TraceResult.@Nullable Reason reason) {
    enum Kind {
        DROPPED,
        /** Onto the seat's link, with a MAC address that the next hop does not have. */
        MISADDRESSED,
        /** Straight to the destination, on the seat's own link. */
        ON_LINK,
        /** To the host, or to the router of a network that does not pass the host. */
        ROUTER,
        GATEWAY,
        /** Into a device that netmoor cannot see through, such as a VPN's tunnel. */
        TUNNEL
    }

    static Hop dropped(TraceResult.Reason reason) {
        return new Hop(Kind.DROPPED, null, null, reason);
    }
}
