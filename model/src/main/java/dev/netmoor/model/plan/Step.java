package dev.netmoor.model.plan;

import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.List;

/** The changes to one subsystem of one scope, which an actuator applies in one call. */
public record Step(Scope scope, Subsystem subsystem, List<Change> changes) {
    public Step {
        changes = List.copyOf(changes);
    }
}
