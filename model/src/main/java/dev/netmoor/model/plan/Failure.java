package dev.netmoor.model.plan;

import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;

/** A change that could not be applied, with the reason. */
public record Failure(Change change, ErrorDetail detail) {
    public Problem problem() {

        return change.provenance()
                .error(
                        ProblemCode.CHANGE_FAILED,
                        "cannot " + change.action() + " " + change.resource() + ": " + detail.cause(),
                        detail.cure());
    }
}
