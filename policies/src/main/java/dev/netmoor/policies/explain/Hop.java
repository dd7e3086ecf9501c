package dev.netmoor.policies.explain;

import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import org.jspecify.annotations.Nullable;

/**
 * Where a container's routes send a packet.
 *
 * @param endpoint the endpoint that the packet leaves by; null if it is dropped, or leaves by a device that is on no network of Docker's
 * @param gateway the container that it is handed to, for {@link Kind#GATEWAY}
 * @param decision null for a route that needs no mention, such as Docker's default route
 */
record Hop(
        Kind kind,
        @Nullable EndpointAddress endpoint,
        @Nullable ResolvedContainer gateway,
        @Nullable Decision decision) {
    enum Kind {
        DROPPED,
        /** The packet goes onto the endpoint's link with a MAC address that the next hop does not have. */
        MISADDRESSED,
        /** The packet goes straight to the destination, on the endpoint's own link. */
        ON_LINK,
        /** The packet goes to the host, or to the router of a network that does not pass the host. */
        ROUTER,
        GATEWAY,
        /** The packet goes into a device that netmoor cannot see through, such as a VPN's tunnel. */
        TUNNEL
    }

    static Hop dropped(Decision decision) {
        return new Hop(Kind.DROPPED, null, null, decision);
    }
}
