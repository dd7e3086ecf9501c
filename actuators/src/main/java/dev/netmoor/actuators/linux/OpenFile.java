package dev.netmoor.actuators.linux;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/** A file that was opened through an {@link Inode}. */
public final class OpenFile implements AutoCloseable {
    private static final int F_SETSIG = 10;
    private static final int F_SETLEASE = 1024;
    private static final int F_WRLCK = 1;
    private static final int SIGURG = 23;

    private final Descriptor descriptor;
    private final String name;

    OpenFile(Descriptor descriptor, String name) {
        this.descriptor = descriptor;
        this.name = name;
    }

    public Descriptor descriptor() {
        return descriptor;
    }

    /** Returns the whole content, or empty if the file is longer than the limit. */
    public Optional<byte[]> read(int limit) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        while (content.size() <= limit) {
            ByteBuffer buffer = Syscalls.scratch();
            int size = Syscalls.call(
                    "read " + name, libc -> libc.pread(descriptor.number(), buffer, buffer.capacity(), content.size()));
            if (size == 0) {
                return Optional.of(content.toByteArray());
            }
            byte[] chunk = new byte[size];
            buffer.get(chunk);
            content.writeBytes(chunk);
        }
        return Optional.empty();
    }

    /** Writes the part of the content that starts at {@code from} to the same offset in the file. */
    public void write(byte[] content, int from) {
        for (int at = from; at < content.length; ) {
            long offset = at;
            byte[] rest = Arrays.copyOfRange(content, at, content.length);
            at += Syscalls.call("write " + name, libc -> libc.pwrite(descriptor.number(), rest, rest.length, offset));
        }
    }

    public void truncate(int size) {
        Syscalls.call("write " + name, libc -> libc.ftruncate(descriptor.number(), size));
    }

    public void setPermissions(int permissions) {
        Syscalls.call("set the mode of " + name, libc -> libc.fchmod(descriptor.number(), permissions));
    }

    /**
     * Takes a write lease, which blocks other processes in open() until this file is closed.
     *
     * @return false if another process has the file open, or the file system has no leases
     */
    public boolean tryExcludeOthers() {
        // The kernel signals when another process waits. The default, SIGIO, would kill the daemon; SIGURG is ignored.
        return Syscalls.attempt(libc -> libc.fcntl(descriptor.number(), F_SETSIG, SIGURG)) == 0
                && Syscalls.attempt(libc -> libc.fcntl(descriptor.number(), F_SETLEASE, F_WRLCK)) == 0;
    }

    @Override
    public void close() {
        descriptor.close();
    }
}
