package dev.netmoor.reconciler.loop.scope;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns an exception into the cause and cure of a problem. */
public final class Failures {
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private Failures() {}

    /** An exception of an unexpected type is a bug, and is also logged with its stack trace. */
    public static ErrorDetail detailOf(RuntimeException failure) {
        if (failure instanceof ActuatorException known) {
            return known.detail();
        }
        if (failure instanceof InvalidFileException) {
            return new ErrorDetail("this netmoor cannot read the last good policy", "correct the policy file");
        }
        LOG.error("unexpected failure", failure);
        return ErrorDetail.ofBug(failure);
    }
}
