package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** Reads and writes one subsystem of one scope. */
public interface Actuator extends AutoCloseable {
    /**
     * Reads everything afresh, normalised so that what {@link #apply} wrote reads back equal.
     *
     * @throws ActuatorException if it cannot be read whole
     */
    Observed observe();

    /** Reads afresh at least what is in the places of these resources. It leaves drift elsewhere to be reported. */
    default Observed observe(List<Resource> subjects) {
        return observe();
    }

    /** Makes the changes, and returns those that failed. Removing what is already gone is no failure. */
    List<Failure> apply(List<Change> changes);

    @Override
    default void close() {}
}
