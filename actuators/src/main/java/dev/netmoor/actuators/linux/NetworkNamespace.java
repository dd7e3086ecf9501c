package dev.netmoor.actuators.linux;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A network namespace in which tasks can run. A handle on another namespace keeps it alive until it is closed. */
public final class NetworkNamespace implements AutoCloseable {
    public static final NetworkNamespace OWN = new NetworkNamespace(null);

    private final @Nullable OpenFile file;

    private NetworkNamespace(@Nullable OpenFile file) {
        this.file = file;
    }

    /** Returns the namespace of the process, or empty if that is the caller's own namespace. */
    public static Optional<NetworkNamespace> of(PinnedProcess process) {
        try (Inode namespace = process.networkNamespace();
                Inode own = Inode.at("/proc/thread-self/ns/net")) {
            return namespace.status().isSameFile(own.status())
                    ? Optional.empty()
                    : Optional.of(new NetworkNamespace(namespace.openToRead()));
        }
    }

    /** Runs a task in this namespace, under the rules of {@link Namespaces}. */
    public <T> T inside(Supplier<T> task) {
        return file == null ? task.get() : Namespaces.inside(file.descriptor(), task);
    }

    /** This method must not be called on {@link #OWN}. */
    public Descriptor descriptor() {
        return requireNonNull(file).descriptor();
    }

    public void run(Runnable task) {
        inside(() -> {
            task.run();
            return this;
        });
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
    }
}
