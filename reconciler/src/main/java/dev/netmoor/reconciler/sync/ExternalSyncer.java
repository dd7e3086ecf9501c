package dev.netmoor.reconciler.sync;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import java.util.List;

/** A part of the daemon that serves the desired state itself, and not by way of the kernel. */
public interface ExternalSyncer {
    /**
     * Called on the loop's thread with each desired state, before any of it is applied, and again after a pause for as
     * long as it returns problems. It must not wait for anything slow.
     */
    List<Problem> sync(Inventory inventory, Desired desired);
}
