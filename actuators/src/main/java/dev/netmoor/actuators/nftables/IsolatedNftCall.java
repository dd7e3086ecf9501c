package dev.netmoor.actuators.nftables;

import static com.google.common.base.Verify.verify;

import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.linux.Syscalls;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Runs one transaction in a new libnftables context, however many descriptors this process has open.
 *
 * <p>The library waits for its socket with select(), which aborts the process if the descriptor is above 1023. With
 * about 170 containers, every new descriptor is. The call therefore runs on a thread that unshares the descriptor table
 * and frees a low number.
 */
final class IsolatedNftCall {
    private static final int CLONE_FILES = 0x400;
    private static final int STANDARD_INPUT = 0;

    static {
        // A jar that is first opened on the isolated thread would be closed for all other threads. Looking up a missing
        // resource opens every jar beforehand.
        verify(IsolatedNftCall.class.getResource("absent") == null);
    }

    private IsolatedNftCall() {}

    /**
     * Runs the transaction in the calling thread's network namespace.
     *
     * @throws ActuatorException if the transaction is refused
     */
    static void run(Consumer<Libnftables> transaction) {
        Libnftables.checkInstalled();
        Namespaces.<Boolean>onOwnThread("netmoor-nft", done -> work(transaction, done));
    }

    private static void work(Consumer<Libnftables> transaction, CompletableFuture<Boolean> done) {
        Syscalls.call("copy the descriptors", libc -> libc.unshare(CLONE_FILES));
        Syscalls.attempt(libc -> libc.close(STANDARD_INPUT));
        try (Libnftables library = new Libnftables()) {
            transaction.accept(library);
            done.complete(true); // Closing the socket waits for the kernel's clean-up, so the caller is released first.
        }
    }
}
