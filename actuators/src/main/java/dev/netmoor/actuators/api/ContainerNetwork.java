package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.model.resource.Sandbox;
import java.util.Optional;
import java.util.function.Supplier;

/** A way into a container's network, for the daemon's own sockets. It keeps the namespace alive until closed. */
public final class ContainerNetwork implements AutoCloseable {
    private final NetworkNamespace namespace;

    private ContainerNetwork(NetworkNamespace namespace) {
        this.namespace = namespace;
    }

    /** Empty if it has ended. Throws {@link ActuatorException} if its network is not its own. */
    public static Optional<ContainerNetwork> enter(Sandbox sandbox) {
        return PinnedProcess.of(sandbox).map(process -> {
            try (process) {
                return new ContainerNetwork(NetworkNamespace.of(process)
                        .orElseThrow(() -> new ActuatorException(
                                "it is in the host's network namespace", "give it a network of its own")));
            }
        });
    }

    /** A socket that the task opens stays in the container. The task must start no thread. */
    public <T> T inside(Supplier<T> task) {
        return namespace.inside(task);
    }

    @Override
    public void close() {
        namespace.close();
    }
}
