package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.resource.Sandbox;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps the facts about the host current. What the kernel would have reported a change of, it does not read again. */
final class HostFactsCache {
    private final Kernel kernel;
    private HostFacts facts = HostFacts.NONE;
    private DockerState lastDockerState = DockerState.EMPTY;
    private boolean stale = true;

    HostFactsCache(Kernel kernel) {
        this.kernel = kernel;
    }

    void invalidate() {
        stale = true;
    }

    /** Throws {@link ActuatorException} if they cannot be read. */
    HostFacts get(DockerState dockerState) {
        // Docker's word of a network can overtake the kernel's of its bridge.
        stale |= !dockerState.networks().equals(lastDockerState.networks());
        Optional<List<BridgePort>> ports = stale ? Optional.empty() : bridgePorts(dockerState);
        facts = ports.map(known -> facts.with(kernel.listeners(), known))
                .orElseGet(() -> kernel.survey(dockerState.sandboxes()));
        lastDockerState = dockerState;
        stale = false;
        return facts;
    }

    /** Nothing if a container's veth is not found. Only a survey lists the unclaimed ports, which it may be among. */
    private Optional<List<BridgePort>> bridgePorts(DockerState dockerState) {
        Delta<Container> delta = Delta.between(lastDockerState.containers(), dockerState.containers());
        List<BridgePort> found = new ArrayList<>();
        for (Container container : delta.come()) {
            Sandbox sandbox = container.sandbox();
            if (sandbox != null) {
                List<BridgePort> own = kernel.bridgePorts(sandbox);
                if (sandbox.ownNetwork()
                        && !own.stream().map(BridgePort::bridge).toList().containsAll(bridgesOf(container, dockerState))) {
                    return Optional.empty();
                }
                found.addAll(own);
            }
        }
        Set<String> changed = delta.both().map(Container::id).collect(Collectors.toSet());
        Set<String> claimed = found.stream().map(BridgePort::name).collect(Collectors.toSet());
        return Optional.of(Stream.concat(
                        facts.bridgePorts().stream()
                                .filter(port -> !changed.contains(port.container()) && !claimed.contains(port.name())),
                        found.stream())
                .toList());
    }

    /** On netmoor's own networks a veth is known by its name. */
    private static List<String> bridgesOf(Container container, DockerState dockerState) {
        return dockerState.networks().stream()
                .filter(network -> !network.isNetmoorNetwork()
                        && container.endpoints().stream()
                                .anyMatch(endpoint -> endpoint.networkId().equals(network.id())))
                .flatMap(network -> Stream.ofNullable(network.bridge()))
                .toList();
    }
}
