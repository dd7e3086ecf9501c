package dev.netmoor.model.docker;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A container whose start netmoor-runtime is holding. dockerd answers no inspect for it until the start is over.
 *
 * @param networks the networks of its endpoints, which Docker's last report may lack as well
 */
public record HeldContainer(Container container, List<Network> networks) {
    public HeldContainer {
        networks = List.copyOf(networks);
    }

    /** Returns Docker's state as it will be once Docker reports this container. */
    public DockerState addedTo(DockerState docker) {
        List<Network> all = new ArrayList<>(docker.networks());
        Map<String, String> currentIds = new HashMap<>();
        for (Network network : networks) {
            all.stream()
                    .filter(known -> isSame(known, network))
                    .findFirst()
                    .ifPresentOrElse(known -> currentIds.put(network.id(), known.id()), () -> all.add(network));
        }
        Container current = container.with(container.endpoints().stream()
                .map(endpoint -> endpoint.on(currentIds.getOrDefault(endpoint.networkId(), endpoint.networkId())))
                .toList());
        Stream<Container> others = docker.containers().stream()
                .filter(other -> !other.id().equals(container.id()))
                .map(other -> hasEndedBefore(other, current) ? other.stopped() : other);
        return docker.with(Stream.concat(others, Stream.of(current)).toList(), all);
    }

    /**
     * A starting container otherwise counts as the latest owner of its name and addresses. But its start may have ended
     * while the daemon was down, whereas the held container has them now.
     */
    private static boolean hasEndedBefore(Container other, Container held) {
        return other.isStarting()
                && held.isRunning()
                && (other.name().equals(held.name())
                        || other.endpoints().stream()
                                .anyMatch(theirs -> held.endpoints().stream()
                                        .anyMatch(ours -> ours.networkId().equals(theirs.networkId())
                                                && !Collections.disjoint(ours.addresses(), theirs.addresses()))));
    }

    /** dockerd gives its default network a new ID each time that it starts. */
    private static boolean isSame(Network one, Network other) {
        return one.id().equals(other.id())
                || (one.bridge() != null && one.bridge().equals(other.bridge()));
    }
}
