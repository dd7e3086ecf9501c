package dev.netmoor.actuators.watch;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Syscalls;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs all callbacks on one thread. It is thread-safe. A callback must be quick, and must not wait for a thread that
 * may be opening or closing a watch.
 */
public final class Watcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watcher.class);
    private static final Duration POLL_PERIOD = Duration.ofSeconds(1);
    private static final int EPOLL_CTL_ADD = 1;
    private static final int EPOLL_CTL_DEL = 2;
    private static final int EPOLLIN = 1;
    private static final int EPOLLONESHOT = 1 << 30;
    private static final int EVENTS_PER_TURN = 64;
    /** struct epoll_event is packed on x86-64 only. */
    private static final int EVENT_SIZE = Syscalls.ARM64 ? 16 : 12;

    private static final int TOKEN_OFFSET = EVENT_SIZE - Long.BYTES;

    /** This lock is held while a callback runs, which makes closing a watch safe. */
    private final Object lock = new Object();
    /** The callbacks are keyed by token, because the kernel reuses descriptor numbers. */
    private final Map<Long, Runnable> callbacks = new HashMap<>();

    private final Set<Long> polled = new LinkedHashSet<>();
    private final Descriptor epoll = Descriptor.from("start epoll", libc -> libc.epoll_create1(Syscalls.CLOSE_ON_EXEC));
    private final Descriptor wakeUp = Descriptor.from("start epoll", libc -> libc.eventfd(0, Syscalls.CLOSE_ON_EXEC));
    private final Inotify inotify = new Inotify();
    private final Thread thread = new Thread(this::run, "netmoor-watch");
    private final AtomicBoolean closed = new AtomicBoolean();
    private long lastToken;

    private Watcher() {}

    public static Watcher start() {
        Watcher watcher = new Watcher();
        watcher.whenReadable(watcher.wakeUp, () -> {});
        watcher.whenReadable(watcher.inotify.descriptor(), watcher.inotify::dispatch);
        watcher.thread.setDaemon(true);
        watcher.thread.start();
        return watcher;
    }

    /** Calls back for as long as there is something to read. Close the watch before the descriptor. */
    public Watch whenReadable(Descriptor descriptor, Runnable callback) {
        return register(descriptor, EPOLLIN, callback);
    }

    /** Calls back once, for a descriptor that stays readable. */
    public Watch onceReadable(Descriptor descriptor, Runnable callback) {
        return register(descriptor, EPOLLIN | EPOLLONESHOT, callback);
    }

    /**
     * Calls back when the file, or an entry of the directory, that is now at this path may have changed. The callback
     * gets the entry's name, or "" for the file itself and after events were lost.
     *
     * @throws ActuatorException if it cannot be watched
     */
    public Watch whenChanged(Path path, Consumer<String> callback) {
        return watch(path, Inotify.NAMES | Inotify.CONTENTS, callback);
    }

    /** Works like {@link #whenChanged}, but ignores writes to the entries. Use it for a directory with busy files. */
    public Watch whenListingChanged(Path directory, Consumer<String> callback) {
        return watch(directory, Inotify.NAMES, callback);
    }

    /** Works like {@link #whenChanged}, and also calls back when a writer closes the file, which it may have mapped. */
    Watch whenWritten(Path file, Runnable callback) {
        return watch(file, Inotify.NAMES | Inotify.CONTENTS | Inotify.IN_CLOSE_WRITE, entry -> callback.run());
    }

    /** Returns a callback for a directory's watch that ignores the events of other entries. */
    public static Consumer<String> forEntry(String name, Runnable callback) {
        return entry -> {
            if (entry.isEmpty() || entry.equals(name)) {
                callback.run();
            }
        };
    }

    private Watch watch(Path path, int events, Consumer<String> callback) {
        synchronized (lock) {
            return locked(inotify.watch(path, events, name -> runLoggingFailure(() -> callback.accept(name))));
        }
    }

    /** Calls back about once a second, for objects that have no notifications. */
    public Watch everySecond(Runnable callback) {
        synchronized (lock) {
            long token = ++lastToken;
            callbacks.put(token, callback);
            polled.add(token);
            return locked(() -> {
                callbacks.remove(token);
                polled.remove(token);
            });
        }
    }

    private Watch register(Descriptor descriptor, int events, Runnable callback) {
        synchronized (lock) {
            long token = ++lastToken;
            int fd = descriptor.number();
            byte[] event = Syscalls.struct(EVENT_SIZE)
                    .putInt(events)
                    .putLong(TOKEN_OFFSET, token)
                    .array();
            Syscalls.call("watch a descriptor", libc -> libc.epoll_ctl(epoll.number(), EPOLL_CTL_ADD, fd, event));
            callbacks.put(token, callback);
            return locked(() -> {
                if (callbacks.remove(token) != null) {
                    Syscalls.attempt(libc -> libc.epoll_ctl(epoll.number(), EPOLL_CTL_DEL, fd, event));
                }
            });
        }
    }

    private Watch locked(Watch watch) {
        return () -> {
            synchronized (lock) {
                if (!closed.get()) {
                    watch.close();
                }
            }
        };
    }

    private void run() {
        ByteBuffer events = ByteBuffer.allocate(EVENT_SIZE * EVENTS_PER_TURN);
        events.order(ByteOrder.nativeOrder());
        long nextPoll = System.nanoTime() + POLL_PERIOD.toNanos();
        while (!closed.get()) {
            int wait = (int) Math.max(0, TimeUnit.NANOSECONDS.toMillis(nextPoll - System.nanoTime()) + 1);
            int count = Syscalls.call(
                    "wait for events", libc -> libc.epoll_wait(epoll.number(), events.array(), EVENTS_PER_TURN, wait));
            for (int i = 0; i < count; i++) {
                dispatch(events.getLong(i * EVENT_SIZE + TOKEN_OFFSET));
            }
            if (System.nanoTime() - nextPoll >= 0) {
                polledTokens().forEach(this::dispatch);
                nextPoll = System.nanoTime() + POLL_PERIOD.toNanos();
            }
        }
    }

    private List<Long> polledTokens() {
        synchronized (lock) {
            return List.copyOf(polled);
        }
    }

    private void dispatch(long token) {
        synchronized (lock) {
            Runnable callback = callbacks.get(token);
            if (callback != null && !closed.get()) {
                runLoggingFailure(callback);
            }
        }
    }

    private static void runLoggingFailure(Runnable callback) {
        try {
            callback.run();
        } catch (RuntimeException failure) {
            LOG.error("a watch callback failed", failure);
        }
    }

    /** Stops the thread and closes every watch. A callback must not call it. */
    @Override
    public void close() {
        synchronized (lock) {
            if (closed.getAndSet(true)) {
                return;
            }
        }
        byte[] ring = Syscalls.struct(Long.BYTES).putLong(1).array();
        Syscalls.call("stop watching", libc -> libc.write(wakeUp.number(), ring, ring.length));
        Uninterruptibles.joinUninterruptibly(thread);
        inotify.descriptor().close();
        wakeUp.close();
        epoll.close();
    }
}
