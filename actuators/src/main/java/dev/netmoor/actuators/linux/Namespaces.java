package dev.netmoor.actuators.linux;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Runs a task in another network namespace. A socket that the task opens stays in that namespace, and keeps it alive,
 * whichever thread uses it later. The task must start no thread that outlives it.
 */
public final class Namespaces {
    private static final int CLONE_NEWNET = 0x40000000;

    private Namespaces() {}

    /** Moves the calling thread there and back, which takes a small part of the time that a new thread would. */
    public static <T> T inside(Descriptor namespace, Supplier<T> task) {
        try (Inode inode = Inode.at("/proc/thread-self/ns/net");
                OpenFile home = inode.openToRead()) {
            enter(home.descriptor()); // This proves that the thread may come back.
            enter(namespace);
            try {
                return task.get();
            } finally {
                returnTo(home.descriptor());
            }
        }
    }

    private static void enter(Descriptor namespace) {
        Syscalls.call("enter a network namespace", libc -> libc.setns(namespace.number(), CLONE_NEWNET));
    }

    /** The thread must do nothing else in the wrong namespace. Only a lack of memory can delay its return. */
    private static void returnTo(Descriptor home) {
        while (Syscalls.attempt(libc -> libc.setns(home.number(), CLONE_NEWNET)) < 0) {
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
        }
    }

    /** Runs a task in a new, empty namespace, which disappears when the task ends and its sockets are closed. */
    public static <T> T inTemporary(Supplier<T> task) {
        return onOwnThread(() -> {
            Syscalls.call("make a network namespace", libc -> libc.unshare(CLONE_NEWNET));
            return task.get();
        });
    }

    /** Runs a task on a new thread, so that changes to the thread's namespace or credentials affect no other work. */
    public static <T> T onOwnThread(Supplier<T> task) {
        return onOwnThread("netmoor-netns", result -> result.complete(task.get()));
    }

    /**
     * Runs a task on a new thread, and waits until the task completes the future or throws. The task may complete the
     * future early, and clean up afterwards.
     */
    public static <T> T onOwnThread(String threadName, Consumer<CompletableFuture<T>> task) {
        CompletableFuture<T> result = new CompletableFuture<>();
        Thread thread = new Thread(() -> task.accept(result), threadName);
        thread.setUncaughtExceptionHandler((same, failure) -> result.completeExceptionally(failure));
        thread.start();
        try {
            return result.join();
        } catch (CompletionException failure) {
            Throwables.throwIfUnchecked(requireNonNull(failure.getCause()));
            throw failure;
        }
    }
}
