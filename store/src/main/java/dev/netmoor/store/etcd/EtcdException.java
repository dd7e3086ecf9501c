package dev.netmoor.store.etcd;

import dev.netmoor.model.problem.ErrorDetail;
import org.jspecify.annotations.Nullable;

/** Reports that etcd cannot be used, with a cause and a cure for the operator. */
public final class EtcdException extends RuntimeException {
    private final String reason;
    private final String cure;

    public EtcdException(String reason, String cure, @Nullable Throwable cause) {
        super(reason + "; " + cure, cause);
        this.reason = reason;
        this.cure = cure;
    }

    /** etcd tells many failures apart only by their text. */
    public boolean says(String text) {
        return reason.contains(text);
    }

    public ErrorDetail detail() {
        return new ErrorDetail(reason, cure);
    }
}
