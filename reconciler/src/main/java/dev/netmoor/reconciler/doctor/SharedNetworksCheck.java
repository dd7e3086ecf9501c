package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Container;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A container that shares another's network namespace has only loopback after that other container stops or restarts.
 */
final class SharedNetworksCheck extends Check {
    SharedNetworksCheck() {
        super("shared-networks");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        List<Container> containers = facts.docker().get().dockerState().containers();
        return containers.stream()
                .filter(container ->
                        container.networkOwner() != null && container.hasLostItsNetwork(ownerOf(container, containers)))
                .map(container -> error(
                        container.name()
                                + " has only its loopback, since the container whose network it used has ended or was restarted",
                        "once that container runs, restart " + container.name()
                                + ", or re-create it if that container was re-created"));
    }

    private static @Nullable Container ownerOf(Container sharer, List<Container> containers) {
        return containers.stream()
                .filter(other ->
                        other.id().equals(sharer.networkOwner()) || other.name().equals(sharer.networkOwner()))
                .findFirst()
                .orElse(null);
    }

    @Override
    String okMessage(Facts facts) {
        return "no container has lost the network that it shares";
    }
}
