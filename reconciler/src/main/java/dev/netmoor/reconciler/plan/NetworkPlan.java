package dev.netmoor.reconciler.plan;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.policies.driver.DockerNetworkDiff;
import java.util.List;
import java.util.stream.Stream;

/**
 * The networks that Docker must remove and create, in that order.
 *
 * @param problems the reasons why other networks cannot change yet
 */
public record NetworkPlan(List<NetworkAction> actions, List<Problem> problems) {
    public static NetworkPlan of(Inventory inventory, Desired desired) {
        DockerNetworkDiff diff = DockerNetworkDiff.of(inventory, desired.docker());
        return new NetworkPlan(
                Stream.<NetworkAction>concat(
                                diff.toRemove().stream().map(NetworkAction.Remove::new),
                                diff.toCreate().stream().map(NetworkAction.Create::new))
                        .toList(),
                List.copyOf(diff.problems()));
    }
}
