package dev.netmoor.reconciler.cloud.aws;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.reconciler.plan.CloudState;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * This host's network interface, and the route tables of its VPC.
 *
 * @param tables the tables by their IDs
 */
record VpcState(VpcQuery query, String vpc, String networkInterface, boolean checksSource, Map<String, Table> tables)
        implements CloudState {
    /** A table that belongs to a gateway cannot have a route to an address outside the VPC. */
    record Table(boolean isOfGateway, List<Route> routes) {
        Optional<Route> routeTo(Cidr block) {
            return routes.stream()
                    .filter(route -> route.destination().equals(block))
                    .findFirst();
        }
    }

    /** The target is the ID of a network interface or a gateway, or is empty. A blackhole's target is gone or stopped. */
    record Route(Cidr destination, String target, boolean isBlackhole) {}

    @Override
    public boolean suits(Inventory inventory) {
        return VpcQuery.of(inventory).equals(Optional.of(query));
    }

    @Override
    public Plan plan(Inventory inventory, Desired desired) {
        return new VpcPlanner(this, Membership.of(inventory).orElseThrow(), desired.docker()).plan();
    }
}
