package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.ToLongFunction;
import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Platform;

/** Calls the C library and turns its errors into exceptions. It is thread-safe. */
public final class Syscalls {
    /** Some flags and structures differ between x86-64 and arm64. */
    public static final boolean ARM64 = System.getProperty("os.arch").equals("aarch64");

    public static final int CLOSE_ON_EXEC = 0x80000;
    public static final int NON_BLOCKING = 0x800;

    private static final Libc LIBC =
            LibraryLoader.create(Libc.class).load(Platform.getNativePlatform().getStandardCLibraryName());
    private static final jnr.ffi.Runtime RUNTIME = jnr.ffi.Runtime.getRuntime(LIBC);
    private static final ThreadLocal<ByteBuffer> SCRATCH =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(64 * 1024).order(ByteOrder.nativeOrder()));

    private Syscalls() {}

    /**
     * Makes a call, and retries it if a signal interrupts it.
     *
     * @param purpose the words that follow "cannot" in the error message, such as "open a netlink socket"
     * @throws ErrnoException if the call fails
     */
    public static int call(String purpose, ToLongFunction<Libc> call) {
        int result = attempt(call);
        if (result < 0) {
            throw new ErrnoException(purpose, -result);
        }
        return result;
    }

    /** Works like {@link #call}, but returns the negated errno instead of throwing. */
    public static int attempt(ToLongFunction<Libc> call) {
        while (true) {
            long result = call.applyAsLong(LIBC);
            if (result >= 0) {
                return Math.toIntExact(result);
            }
            int errno = LastError.getLastError(RUNTIME);
            if (errno != Errno.EINTR) {
                return -errno;
            }
        }
    }

    /** Allocates a zeroed C structure in the host's byte order. */
    public static ByteBuffer struct(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
    }

    public static byte[] cString(String text) {
        return (text + '\0').getBytes(UTF_8);
    }

    /** Returns this thread's shared read buffer. Copy the data out at once, because the next read reuses it. */
    public static ByteBuffer scratch() {
        return SCRATCH.get().clear();
    }

    static String describe(int errno) {
        return LIBC.strerror(errno);
    }
}
