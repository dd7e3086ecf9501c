package dev.netmoor.reconciler.cloud;

import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;

/** A connection to one cloud's API. Each method blocks, and throws {@link CloudException}. */
public interface Cloud extends AutoCloseable {
    CloudState read(Inventory inventory);

    /** Takes an action from the plan of its own state. Repeating an action does no harm. */
    void apply(CloudAction action);

    /** Hands the loop what its policies need to know of that state. */
    default void publish(CloudState state) {}

    @Override
    void close();
}
