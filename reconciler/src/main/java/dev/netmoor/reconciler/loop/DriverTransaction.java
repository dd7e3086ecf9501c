package dev.netmoor.reconciler.loop;

import dev.netmoor.policies.driver.DriverCallHandler;
import java.util.function.Consumer;
import java.util.function.Function;

/** The loop, for as long as one call of dockerd's has it to itself. */
public interface DriverTransaction {
    /**
     * Makes an entry in the registry, which is stored when this returns.
     *
     * @throws BadInputException if it is refused
     * @throws StoreException if it cannot be stored
     */
    <T> T updateAndGet(Function<DriverCallHandler, T> entry);

    default void update(Consumer<DriverCallHandler> entry) {
        updateAndGet(handler -> {
            entry.accept(handler);
            return handler;
        });
    }

    /** Brings the kernel up to what has been noted. */
    Report pass();
}
