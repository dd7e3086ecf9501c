package dev.netmoor.reconciler.loop;

import dev.netmoor.policies.driver.DriverCallHandler;
import java.util.function.Consumer;
import java.util.function.Function;

/** Gives one driver call from dockerd exclusive use of the loop. */
public interface DriverTransaction {
    /**
     * Updates the driver state, and stores it before returning.
     *
     * @throws BadInputException if the update is rejected
     * @throws StoreException if the state cannot be stored
     */
    <T> T updateAndGet(Function<DriverCallHandler, T> entry);

    default void update(Consumer<DriverCallHandler> entry) {
        updateAndGet(handler -> {
            entry.accept(handler);
            return handler;
        });
    }

    /** Runs a pass, which applies the updates to the kernel. */
    Report pass();
}
