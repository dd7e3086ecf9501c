package dev.netmoor.reconciler.plan;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;

/** A planned step that no actuator performs. Its text is shown to users, so it must not contain a secret. */
public sealed interface PlannedAction permits NetworkAction, EtcdAction, ListenerAction, ConntrackCleanUp, CloudAction {
    Change.Action action();

    /** Returns the name of the object, such as a network's name or an etcd key. */
    String target();

    Provenance provenance();
}
