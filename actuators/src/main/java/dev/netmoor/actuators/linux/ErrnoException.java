package dev.netmoor.actuators.linux;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.Text;
import java.util.Locale;
import java.util.stream.IntStream;

/** Reports a failed kernel call with its error number, so that callers can handle particular errors. */
public final class ErrnoException extends ActuatorException {
    private final int errno;

    /**
     * Reports a failed system call.
     *
     * @param purpose the words that follow "cannot" in the message
     */
    public ErrnoException(String purpose, int errno) {
        this(errno, "cannot " + purpose + ": " + describe(errno));
    }

    private ErrnoException(int errno, String cause) {
        super(cause, Errno.cure(errno));
        this.errno = errno;
    }

    /** Reports a refused netlink request, with the kernel's explanation if it gave one. */
    public static ErrnoException refusal(int errno, String explanation) {
        String detail = explanation.isEmpty() ? "" : " (" + Text.printable(explanation) + ")";
        return new ErrnoException(errno, "the kernel says: " + describe(errno) + detail);
    }

    /** Skips the stack trace, because errors such as ENOENT are common and the message explains them. */
    @Override
    public synchronized Throwable fillInStackTrace() {
        return this;
    }

    public boolean is(int... candidates) {
        return IntStream.of(candidates).anyMatch(candidate -> candidate == errno);
    }

    private static String describe(int errno) {
        return Syscalls.describe(errno).toLowerCase(Locale.ROOT);
    }
}
