package dev.netmoor.actuators.nftables;

import static com.google.common.base.Verify.verify;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.netmoor.actuators.linux.Syscalls;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/**
 * Runs one transaction with a libnftables context of its own, however many descriptors this process has open.
 *
 * <p>The library waits for its socket with select(), which ends the process if the socket's number is above 1023. With
 * some 170 containers, every new one is. So the errand's thread takes a private copy of the descriptors, and frees one.
 */
final class IsolatedNftCall {
    private static final int CLONE_FILES = 0x400;
    private static final int STANDARD_INPUT = 0;

    static {
        // A jar that the errand was the first to open would be closed for every other thread. A miss opens them all.
        verify(IsolatedNftCall.class.getResource("absent") == null);
    }

    private IsolatedNftCall() {}

    /** In the calling thread's network namespace. Throws {@link ActuatorException} if it is refused. */
    static void run(Consumer<Libnftables> transaction) {
        Libnftables.checkInstalled();
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        Thread thread = new Thread(() -> work(transaction, done), "netmoor-errand");
        thread.setUncaughtExceptionHandler((same, failure) -> done.completeExceptionally(failure));
        thread.start();
        try {
            done.join();
        } catch (CompletionException failure) {
            Throwables.throwIfUnchecked(requireNonNull(failure.getCause()));
            throw failure;
        }
    }

    private static void work(Consumer<Libnftables> transaction, CompletableFuture<Boolean> done) {
        Syscalls.call("copy the descriptors", libc -> libc.unshare(CLONE_FILES));
        Syscalls.attempt(libc -> libc.close(STANDARD_INPUT));
        try (Libnftables library = new Libnftables()) {
            transaction.accept(library);
            done.complete(true); // Before the socket is closed, which waits for the kernel's clean-up.
        }
    }
}
