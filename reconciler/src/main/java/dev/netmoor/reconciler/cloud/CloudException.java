package dev.netmoor.reconciler.cloud;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;

/** A request that a cloud has refused or has not answered. Its text holds no secret, and is the same at each attempt. */
public final class CloudException extends RuntimeException {
    private final ProblemCode code;
    private final String cure;

    public CloudException(ProblemCode code, String cause, String cure) {
        super(cause);
        this.code = code;
        this.cure = cure;
    }

    public boolean isOutage() {
        return code == ProblemCode.CLOUD_UNAVAILABLE;
    }

    Problem asProblemOf(Provenance provenance) {
        return provenance.error(code, requireNonNull(getMessage()), cure);
    }
}
