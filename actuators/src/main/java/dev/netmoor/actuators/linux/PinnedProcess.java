package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.templates.Signal;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** A pidfd for a container's first process, so that a process that reuses the PID cannot be mistaken for it. */
public final class PinnedProcess implements AutoCloseable {
    private static final int SYS_PIDFD_OPEN = 434;
    private static final int SYS_PIDFD_SEND_SIGNAL = 424;
    private static final int LONGEST_CGROUP_LIST = 256 * 1024;

    private final int pid;
    private final Descriptor pidfd;
    private final Threads threads;

    private PinnedProcess(int pid) {
        this.pid = pid;
        this.threads = new Threads(pid);
        this.pidfd = Descriptor.from("find process " + pid, libc -> libc.syscall(SYS_PIDFD_OPEN, pid, 0));
    }

    /**
     * Returns empty if the process has exited, or its PID now belongs to another process.
     *
     * @throws ActuatorException if that cannot be determined
     */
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

    /** Returns false once the process starts to exit, because it loses its namespaces before the pidfd signals. */
    public boolean isRunning() {
        return !threads.areAllExiting() && !pidfd.isReadable();
    }

    /** Returns the pidfd, which becomes readable when the process exits. */
    public Descriptor descriptor() {
        return pidfd;
    }

    /** Sends a signal, and does nothing if the process has just exited. */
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

    /** Calls the function with the ID of one of the process's live threads, and returns the result. */
    public <T> T readFromLiveThread(IntFunction<T> question) {
        return ifStillRunning(threads.readFromLive(question, answer -> {}, pidfd::isReadable), answer -> {});
    }

    private String cgroups() {
        return readFromLiveThread(thread -> {
            try (Inode inode = entry(thread, "cgroup");
                    OpenFile file = inode.openToRead()) {
                return file.read(LONGEST_CGROUP_LIST)
                        .map(bytes -> new String(bytes, ISO_8859_1))
                        .orElse("");
            }
        });
    }

    /** An entry that opens is the process's own, even if the thread has begun to exit. */
    private Inode entry(String name) {
        Inode found;
        try {
            found = entry(pid, name);
        } catch (ErrnoException mainThreadMayHaveExited) {
            found = threads.readFromLive(thread -> entry(thread, name), Inode::close, pidfd::isReadable);
        }
        return ifStillRunning(found, Inode::close);
    }

    private Inode entry(int thread, String name) {
        return Inode.at(threads.directoryOf(thread) + "/" + name);
    }

    /** If the process is still running now, the PID belonged to it when the value was read. */
    private <T> T ifStillRunning(T value, Consumer<T> discard) {
        if (pidfd.isReadable()) {
            discard.accept(value);
            throw new ErrnoException("enter process " + pid, Errno.ESRCH);
        }
        return value;
    }

    @Override
    public void close() {
        pidfd.close();
    }
}
