package dev.netmoor.reconciler.sync;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import java.util.List;

/** Reconciles a part of the desired state that no actuator handles. It executes the actions of a pure planner. */
public interface ExternalSyncer {
    /**
     * The loop calls this on its thread with each desired state, before applying it, and retries with backoff while it
     * returns problems. It must not block.
     */
    List<Problem> sync(Inventory inventory, Desired desired);
}
