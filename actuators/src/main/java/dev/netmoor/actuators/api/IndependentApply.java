package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Applies changes one by one, so that a failure does not block the others. */
public final class IndependentApply {
    private IndependentApply() {}

    public static List<Failure> apply(List<Change> changes, Consumer<Change> action) {
        List<Failure> failures = new ArrayList<>();
        for (Change change : changes) {
            try {
                action.accept(change);
            } catch (ActuatorException refusal) {
                failures.add(new Failure(change, refusal.detail()));
            }
        }
        return failures;
    }
}
