package dev.netmoor.actuators.linux;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;

/**
 * An open file descriptor. Closing it twice is harmless. Using it after that throws, so that it cannot reach another
 * file that reuses the number.
 */
public final class Descriptor implements AutoCloseable {
    private static final int CLOSED = -1;
    private static final short POLLIN = 1;

    private final AtomicInteger number;

    private Descriptor(int number) {
        this.number = new AtomicInteger(number);
    }

    /** Makes a call as {@link Syscalls#call} does, and takes ownership of the descriptor that it returns. */
    public static Descriptor from(String purpose, ToLongFunction<Libc> call) {
        return new Descriptor(Syscalls.call(purpose, call));
    }

    public int number() {
        int open = number.get();
        if (open == CLOSED) {
            throw new IllegalStateException("the descriptor is closed");
        }
        return open;
    }

    /** Returns a path that leads to this exact file, even if the file was renamed or deleted. */
    public Path path() {
        return Path.of("/proc/self/fd/" + number());
    }

    /** Returns whether a read would not block. */
    public boolean isReadable() {
        byte[] request = Syscalls.struct(8).putInt(number()).putShort(POLLIN).array();
        return Syscalls.call("poll a descriptor", libc -> libc.poll(request, 1, 0)) > 0;
    }

    @Override
    public void close() {
        int open = number.getAndSet(CLOSED);
        if (open != CLOSED) {
            // Linux frees the number even when close fails, so close must never be retried.
            Syscalls.attempt(libc -> Math.max(0, libc.close(open)));
        }
    }
}
