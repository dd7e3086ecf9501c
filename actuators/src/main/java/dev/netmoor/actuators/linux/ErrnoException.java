package dev.netmoor.actuators.linux;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.Text;
import java.util.Locale;
import java.util.stream.IntStream;

/** The kernel refused, with an error number that a caller may know how to handle. */
public final class ErrnoException extends ActuatorException {
    private final int errno;

    /** The purpose completes "cannot ...". */
    public ErrnoException(String purpose, int errno) {
        this(errno, "cannot " + purpose + ": " + describe(errno));
    }

    private ErrnoException(int errno, String cause) {
        super(cause, Errno.cure(errno));
        this.errno = errno;
    }

    /** A refused request, with the kernel's own explanation, which may be empty. */
    public static ErrnoException refusal(int errno, String explanation) {
        String detail = explanation.isEmpty() ? "" : " (" + Text.printable(explanation) + ")";
        return new ErrnoException(errno, "the kernel says: " + describe(errno) + detail);
    }

    /** "No such thing" is a common answer, and the message says all that there is to say. */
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
