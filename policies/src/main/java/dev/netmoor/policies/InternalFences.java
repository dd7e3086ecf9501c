package dev.netmoor.policies;

import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.GatewayModes;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.Fence;
import dev.netmoor.model.resource.Scope;

/**
 * Keeps an internal network of Docker's closed when netmoor gives one of its containers a route out. Docker lets
 * whatever has a route into its routed networks, unless the internal network happens to be the younger of the two.
 */
record InternalFences(Roster roster, Wishes wishes) {
    void wishFor(Roster.Seat seat, Cause cause) {
        Network network = seat.network();
        Family family = seat.address().family();
        Engine engine = roster.inventory().engine();
        String bridge = network.bridge();
        if (bridge != null
                && network.internal()
                && !network.isOwn()
                && engine.networks().stream()
                        .anyMatch(other -> other.gatewayModes().in(family, engine) == GatewayModes.Mode.ROUTED)) {
            Fence.around(true, network.icc(), bridge, family).forEach(fence -> wishes.want(Scope.HOST, fence, cause));
        }
    }
}
