package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Signal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** A container's first process, held so that no other can pass for it by taking its PID. */
public final class PinnedProcess implements AutoCloseable {
    private static final int SYS_PIDFD_OPEN = 434;
    private static final int SYS_PIDFD_SEND_SIGNAL = 424;
    private static final int LONGEST_CGROUP_LIST = 256 * 1024;

    private final int pid;
    private final Descriptor pidfd;

    private PinnedProcess(int pid) {
        this.pid = pid;
        this.pidfd = Descriptor.from("find process " + pid, libc -> libc.syscall(SYS_PIDFD_OPEN, pid, 0));
    }

    /** Nothing if the process has ended, or its PID is now another's. */
    public static Optional<PinnedProcess> of(Sandbox sandbox) {
        PinnedProcess process = null;
        boolean genuine = false;
        try {
            process = new PinnedProcess(sandbox.pid());
            genuine = !sandbox.id().isEmpty() && process.cgroups().contains(sandbox.id()) && process.isRunning();
        } catch (ErrnoException failure) {
            if (!failure.is(Errno.ESRCH, Errno.ENOENT, Errno.EINVAL)) {
                throw failure;
            }
        } finally {
            if (process != null && !genuine) {
                process.close();
            }
        }
        return genuine ? Optional.ofNullable(process) : Optional.empty();
    }

    /** False for a zombie too, and for a process that is on its way to being one. */
    public boolean isRunning() {
        return !isExiting() && !pidfd.isReadable();
    }

    /** Its files and namespaces go well before the kernel announces its end. A first thread may also end alone. */
    private boolean isExiting() {
        Path process = Path.of("/proc/" + pid);
        if (!Files.notExists(process.resolve("root"))) {
            return false;
        }
        try (Stream<Path> threads = Files.list(process.resolve("task"))) {
            return threads.allMatch(thread -> Files.notExists(thread.resolve("root")));
        } catch (IOException | UncheckedIOException unknown) {
            return false; // The descriptor has the last word.
        }
    }

    /** Becomes readable when the process ends. */
    public Descriptor descriptor() {
        return pidfd;
    }

    /** A process that has just ended needs none. */
    public void signal(Signal signal) {
        int result =
                Syscalls.attempt(libc -> libc.syscall(SYS_PIDFD_SEND_SIGNAL, pidfd.number(), signal.number(), 0, 0));
        if (result < 0 && result != -Errno.ESRCH) {
            throw new ErrnoException("signal process " + pid, -result);
        }
    }

    public Inode root() {
        return entry("root").named("");
    }

    public Inode networkNamespace() {
        return entry("ns/net");
    }

    private String cgroups() {
        try (Inode inode = entry("cgroup");
                OpenFile file = inode.openToRead()) {
            return file.read(LONGEST_CGROUP_LIST)
                    .map(bytes -> new String(bytes, ISO_8859_1))
                    .orElse("");
        }
    }

    private Inode entry(String name) {
        Inode entry = Inode.at("/proc/" + pid + "/" + name);
        // If the process still runs now, then the PID was its own when the entry was opened.
        if (pidfd.isReadable()) {
            entry.close();
            throw new ErrnoException("enter process " + pid, Errno.ESRCH);
        }
        return entry;
    }

    @Override
    public void close() {
        pidfd.close();
    }
}
