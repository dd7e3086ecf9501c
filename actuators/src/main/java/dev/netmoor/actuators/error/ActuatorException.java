package dev.netmoor.actuators.error;

import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/** Reports that a kernel or file operation failed, with a cause and a cure for the operator. */
public class ActuatorException extends RuntimeException {
    private final transient ErrorDetail detail;

    public ActuatorException(String cause, String cure) {
        this(cause, cure, null);
    }

    public ActuatorException(String cause, String cure, @Nullable Throwable underlying) {
        super(cause + "; " + cure, underlying);
        this.detail = new ErrorDetail(cause, cure);
    }

    public ErrorDetail detail() {
        return detail;
    }
}
