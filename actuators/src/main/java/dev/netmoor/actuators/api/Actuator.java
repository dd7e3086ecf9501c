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
     * Reads the whole subsystem, normalised so that what {@link #apply} wrote reads back equal.
     *
     * @throws ActuatorException if the subsystem cannot be read completely
     */
    Observed observe();

    /** Reads at least the resources that have the keys of these. Drift in other resources is still reported later. */
    default Observed observe(List<Resource> resources) {
        return observe();
    }

    /** Applies the changes, and returns those that failed. Removing a resource that is already gone succeeds. */
    List<Failure> apply(List<Change> changes);

    @Override
    default void close() {}
}
