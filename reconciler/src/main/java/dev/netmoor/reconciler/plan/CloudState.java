package dev.netmoor.reconciler.plan;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import java.util.List;

/** What a cloud's API reported at one moment. */
public interface CloudState {
    record Plan(List<CloudAction> actions, List<Problem> problems) {}

    /** Returns false if the settings have changed since, so that the cloud must be read again. */
    boolean suits(Inventory inventory);

    /** This is a pure function. */
    Plan plan(Inventory inventory, Desired desired);
}
