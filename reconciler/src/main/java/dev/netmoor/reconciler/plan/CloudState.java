package dev.netmoor.reconciler.plan;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import java.util.List;

/** What a cloud's API reported at one moment. */
public interface CloudState {
    /** A plan is waiting if the cloud is at work on something, so that it should be read again soon. */
    record Plan(List<CloudAction> actions, List<Problem> problems, boolean isWaiting) {
        public Plan(List<CloudAction> actions, List<Problem> problems) {
            this(actions, problems, false);
        }
    }

    /** Returns false if the settings have changed since, so that the cloud must be read again. */
    boolean suits(Inventory inventory);

    /** Returns whether the object with this ID is as the plan wants it, and working. */
    default boolean isReady(String id, Inventory inventory, Desired desired) {
        return false;
    }

    /** This is a pure function. */
    Plan plan(Inventory inventory, Desired desired);
}
