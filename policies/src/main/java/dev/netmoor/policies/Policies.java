package dev.netmoor.policies;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import java.util.function.Function;

/** Computes the desired state. The same inventory always gives the same answer. */
public final class Policies {
    private Policies() {}

    public static Desired evaluate(Inventory inventory) {
        return new Pipeline().evaluate(inventory, Runner.DRY_RUN);
    }

    /** Returns a faster {@link #evaluate} for inventories that are much like the last. The function is not thread-safe. */
    public static Function<Inventory, Desired> cached() {
        Pipeline pipeline = new Pipeline();
        return inventory -> pipeline.evaluate(inventory, Runner.DRY_RUN);
    }

    /** Like {@link #cached}, but the desired state also creates the flow log, which only a daemon reads. */
    public static Function<Inventory, Desired> forDaemon() {
        Pipeline pipeline = new Pipeline();
        return inventory -> pipeline.evaluate(inventory, Runner.DAEMON);
    }

    /** Computes the desired state for a single pass, after which no process stays to answer DNS queries. */
    public static Desired evaluateWithoutDaemon(Inventory inventory) {
        return new Pipeline().evaluate(inventory, Runner.SINGLE_PASS);
    }
}
