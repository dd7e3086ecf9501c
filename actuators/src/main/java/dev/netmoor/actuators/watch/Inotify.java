package dev.netmoor.actuators.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The process's only inotify instance, because the kernel allows a user only 128. The lock of {@link Watcher} protects
 * it.
 */
final class Inotify {
    /** The mask of IN_MOVED_FROM, IN_MOVED_TO, IN_CREATE, IN_DELETE, IN_DELETE_SELF and IN_MOVE_SELF. */
    static final int NAMES = 0xfc0;
    /** The mask of IN_MODIFY and IN_ATTRIB. */
    static final int CONTENTS = 0x6;

    static final int IN_CLOSE_WRITE = 0x8;

    private static final int IN_MASK_ADD = 0x20000000;
    private static final int IN_Q_OVERFLOW = 0x4000;
    private static final int EVENT_HEADER = 16;

    private record Event(int watch, String name) {}

    private final Descriptor descriptor = Descriptor.from(
            "start inotify (see the sysctl fs.inotify.max_user_instances)",
            libc -> libc.inotify_init1(Syscalls.CLOSE_ON_EXEC | Syscalls.NON_BLOCKING));
    /** The kernel gives all watches on one inode the same number. */
    private final ListMultimap<Integer, Consumer<String>> listeners = ArrayListMultimap.create();

    Descriptor descriptor() {
        return descriptor;
    }

    Watch watch(Path path, int events, Consumer<String> listener) {
        byte[] name = Syscalls.cString(path.toString());
        int watch = Syscalls.attempt(libc -> libc.inotify_add_watch(descriptor.number(), name, events | IN_MASK_ADD));
        if (watch == -Errno.ENOSPC) {
            throw new ActuatorException("no more files can be watched", "raise the sysctl fs.inotify.max_user_watches");
        }
        if (watch < 0) {
            throw new ErrnoException("watch " + path, -watch);
        }
        listeners.put(watch, listener);
        return () -> {
            if (listeners.remove(watch, listener) && !listeners.containsKey(watch)) {
                Syscalls.attempt(libc -> libc.inotify_rm_watch(descriptor.number(), watch));
            }
        };
    }

    void dispatch() {
        for (Event event : read()) {
            for (Consumer<String> listener : List.copyOf(listeners.get(event.watch()))) {
                if (listeners.containsEntry(event.watch(), listener)) {
                    listener.accept(event.name());
                }
            }
        }
    }

    private Set<Event> read() {
        ByteBuffer buffer = Syscalls.scratch();
        int size = Syscalls.attempt(libc -> libc.read(descriptor.number(), buffer, buffer.capacity()));
        Set<Event> events = new LinkedHashSet<>();
        for (int at = 0; at < size; ) {
            byte[] name = new byte[buffer.getInt(at + 12)];
            buffer.get(at + EVENT_HEADER, name);
            if ((buffer.getInt(at + 4) & IN_Q_OVERFLOW) != 0) {
                listeners.keySet().forEach(watch -> events.add(new Event(watch, "")));
            } else {
                events.add(new Event(buffer.getInt(at), new String(name, UTF_8).replace("\0", "")));
            }
            at += EVENT_HEADER + name.length;
        }
        return events;
    }
}
