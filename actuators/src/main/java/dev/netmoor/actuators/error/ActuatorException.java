package dev.netmoor.actuators.error;

import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/** The kernel or a file refused. It says why in words that an operator can act on. */
public class ActuatorException extends RuntimeException {
    private final transient ErrorDetail trouble;

    public ActuatorException(String cause, String cure) {
        this(cause, cure, null);
    }

    public ActuatorException(String cause, String cure, @Nullable Throwable underlying) {
        super(cause + "; " + cure, underlying);
        this.trouble = new ErrorDetail(cause, cure);
    }

    public ErrorDetail trouble() {
        return trouble;
    }
}
