package dev.netmoor.actuators.api;

import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.Set;

/** Reports that another program may have changed these subsystems of a scope. */
public record Drift(Scope scope, Set<Subsystem> subsystems) {

    public static Drift anywhereIn(Scope scope) {
        return new Drift(scope, ReadSet.ALL.whole());
    }
}
