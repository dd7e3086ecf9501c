package dev.netmoor.model.plan;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;

/** A change that was not made. */
public record Failure(Change change, Trouble trouble) {
    public Problem problem() {

        return change.cause()
                .error(
                        ProblemCode.CHANGE_FAILED,
                        "cannot " + change.action() + " " + change.resource() + ": " + trouble.cause(),
                        trouble.cure());
    }
}
