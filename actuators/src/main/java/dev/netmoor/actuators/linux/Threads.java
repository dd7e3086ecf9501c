package dev.netmoor.actuators.linux;

import dev.netmoor.actuators.error.ActuatorException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * The threads of one process. If the main thread exits before the others, /proc/PID has no root, no namespaces and no
 * version 1 cgroup, so those are read from a live thread.
 */
record Threads(int pid) {
    private static final int PF_EXITING = 4;
    /** The attempts are limited, because a process can keep replacing its threads faster than they can be listed. */
    private static final int MAX_LISTINGS = 8;

    /**
     * Returns what the reader read from a thread that was still live afterwards.
     *
     * @param reader takes a thread ID, and may fail with ENOENT or ESRCH if that thread has exited
     * @param discard receives any value that was read from an exiting thread
     * @throws ErrnoException with ESRCH if every thread is exiting
     * @throws ActuatorException if the process is running but no thread lived long enough
     */
    <T> T readFromLive(IntFunction<T> reader, Consumer<T> discard, BooleanSupplier hasEnded) {
        Optional<T> found = read(pid, reader, discard);
        for (int listing = 0; found.isEmpty() && listing < MAX_LISTINGS; listing++) {
            List<Integer> threads = list();
            for (int index = 0; found.isEmpty() && index < threads.size(); index++) {
                found = read(threads.get(index), reader, discard);
            }
            if (found.isEmpty() && (hasEnded.getAsBoolean() || areAllExiting(threads))) {
                throw new ErrnoException("enter process " + pid, Errno.ESRCH);
            }
        }
        return found.orElseThrow(() -> new ActuatorException(
                "no thread of process " + pid + " lives long enough for netmoor to enter its namespaces",
                "restart the container"));
    }

    /** Returns true only if that is certain, because a container that counts as exited loses its firewall. */
    boolean areAllExiting() {
        return !isLive(pid) && areAllExiting(list());
    }

    /** An exiting thread starts no other. The thread count, read while all of these exist, proves none was missed. */
    private boolean areAllExiting(List<Integer> threads) {
        return threads.stream()
                        .allMatch(thread -> StatField.FLAGS
                                .of(pid, thread)
                                .filter(Threads::isExiting)
                                .isPresent())
                && StatField.THREAD_COUNT.of(pid, pid).equals(Optional.of((long) threads.size()))
                && threads.stream().allMatch(thread -> Files.exists(Path.of(directoryOf(thread))));
    }

    String directoryOf(int thread) {
        return "/proc/" + pid + "/task/" + thread;
    }

    private <T> Optional<T> read(int thread, IntFunction<T> reader, Consumer<T> discard) {
        T value;
        try {
            value = reader.apply(thread);
        } catch (ErrnoException failure) {
            if (isLive(thread) && !failure.is(Errno.ENOENT, Errno.ESRCH)) {
                throw failure;
            }
            return Optional.empty();
        }
        if (isLive(thread)) {
            return Optional.of(value);
        }
        discard.accept(value);
        return Optional.empty();
    }

    private boolean isLive(int thread) {
        return StatField.FLAGS
                .of(pid, thread)
                .filter(flags -> !isExiting(flags))
                .isPresent();
    }

    private static boolean isExiting(long flags) {
        return (flags & PF_EXITING) != 0;
    }

    private List<Integer> list() {
        return Stream.ofNullable(new File("/proc/" + pid + "/task").list())
                .flatMap(Stream::of)
                .map(Integer::valueOf)
                .toList();
    }
}
