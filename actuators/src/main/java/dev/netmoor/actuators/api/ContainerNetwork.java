package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.model.resource.Sandbox;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A handle for opening the daemon's sockets in a container's network namespace. It keeps the namespace alive until it
 * is closed.
 */
public final class ContainerNetwork implements AutoCloseable {
    private final NetworkNamespace namespace;

    private ContainerNetwork(NetworkNamespace namespace) {
        this.namespace = namespace;
    }

    /**
     * Returns empty if the container has exited.
     *
     * @throws ActuatorException if the container uses the host's network namespace
     */
    public static Optional<ContainerNetwork> enter(Sandbox sandbox) {
        return PinnedProcess.of(sandbox).map(process -> {
            try (process) {
                return new ContainerNetwork(NetworkNamespace.of(process)
                        .orElseThrow(() -> new ActuatorException(
                                "the container is in the host's network namespace",
                                "give the container its own network")));
            }
        });
    }

    /** Runs a task in the namespace. Sockets that it opens stay there. The task must not start a thread. */
    public <T> T inside(Supplier<T> task) {
        return namespace.inside(task);
    }

    @Override
    public void close() {
        namespace.close();
    }
}
