package dev.netmoor.reconciler.source.docker;

import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/** dockerd did not give a usable answer. */
public final class DockerException extends RuntimeException {
    private final transient ErrorDetail detail;

    DockerException(String cause, String cure, @Nullable Throwable underlying) {
        super(cause + "; " + cure, underlying);
        this.detail = new ErrorDetail(cause, cure);
    }

    public ErrorDetail detail() {
        return detail;
    }
}
