package dev.netmoor.store;

import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/** Reports that the store cannot be used, with a cause and a cure for the operator. */
public class StoreException extends RuntimeException {
    private final transient ErrorDetail detail;

    public StoreException(String cause, String cure, @Nullable Throwable underlying) {
        super(cause + "; " + cure, underlying);
        this.detail = new ErrorDetail(cause, cure);
    }

    public ErrorDetail detail() {
        return detail;
    }
}
