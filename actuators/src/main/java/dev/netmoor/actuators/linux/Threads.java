package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import dev.netmoor.actuators.error.ActuatorException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * The threads of one process. The first may end while the others run on. /proc/PID then has no root and no namespaces,
 * and names no cgroup of version 1, so those are read from a thread that lives.
 */
record Threads(int pid) {
    private static final int PF_EXITING = 4;
    // Fields of a stat file, counted from the one after the command's name.
    private static final int FLAGS = 6;
    private static final int THREAD_COUNT = 17;

    /** A process can start and end threads faster than they can be listed, for as long as it likes. */
    private static final int MOST_LISTINGS = 8;

    /**
     * What the reader says of a thread that is still live after the reading.
     *
     * @param reader takes a thread's ID, and may fail with ENOENT or ESRCH if that thread has ended
     * @param discard is given what was read from a thread that was ending
     * @throws ErrnoException with ESRCH if every thread is ending
     * @throws ActuatorException if the process runs, but no thread lasted long enough
     */
    <T> T readFromLive(IntFunction<T> reader, Consumer<T> discard, BooleanSupplier hasEnded) {
        Optional<T> found = read(pid, reader, discard);
        for (int listing = 0; found.isEmpty() && listing < MOST_LISTINGS; listing++) {
            List<Integer> threads = list();
            for (int index = 0; found.isEmpty() && index < threads.size(); index++) {
                found = read(threads.get(index), reader, discard);
            }
            if (found.isEmpty() && (hasEnded.getAsBoolean() || areAllEnding(threads))) {
                throw new ErrnoException("enter process " + pid, Errno.ESRCH);
            }
        }
        return found.orElseThrow(() -> new ActuatorException(
                "no thread of process " + pid + " lasts long enough to be entered", "restart the container"));
    }

    /** True only on proof, since a container that counts as ended loses its firewall. */
    boolean areAllEnding() {
        return !isLive(pid) && areAllEnding(list());
    }

    /** A thread that is ending starts no other. The count, read while all of these exist, shows that none is missed. */
    private boolean areAllEnding(List<Integer> threads) {
        return threads.stream()
                        .allMatch(thread ->
                                field(thread, FLAGS).filter(Threads::isEnding).isPresent())
                && field(pid, THREAD_COUNT).equals(Optional.of((long) threads.size()))
                && threads.stream().allMatch(thread -> Files.exists(directoryOf(thread)));
    }

    Path directoryOf(int thread) {
        return Path.of("/proc/" + pid + "/task/" + thread);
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
        return field(thread, FLAGS).filter(flags -> !isEnding(flags)).isPresent();
    }

    private static boolean isEnding(long flags) {
        return (flags & PF_EXITING) != 0;
    }

    private List<Integer> list() {
        return Stream.ofNullable(new File("/proc/" + pid + "/task").list())
                .flatMap(Stream::of)
                .map(Integer::valueOf)
                .toList();
    }

    /** Nothing if the thread is gone. The command's name is the process's own choice, and may hold any character. */
    private Optional<Long> field(int thread, int index) {
        try {
            String stat = Files.readString(directoryOf(thread).resolve("stat"), ISO_8859_1);
            return Splitter.on(' ')
                    .omitEmptyStrings()
                    .splitToStream(stat.substring(stat.lastIndexOf(')') + 1))
                    .skip(index)
                    .findFirst()
                    .map(Long::valueOf);
        } catch (IOException gone) {
            return Optional.empty();
        }
    }
}
