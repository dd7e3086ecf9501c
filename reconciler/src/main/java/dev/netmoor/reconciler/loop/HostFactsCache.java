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

/** Caches the host facts. Facts for which the kernel sends notifications are reread only after one arrives. */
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

    /** Throws {@link ActuatorException} if the facts cannot be read. */
    HostFacts get(DockerState dockerState) {
        // Docker can report a network before the kernel's notification about its bridge arrives.
        stale |= !dockerState.networks().equals(lastDockerState.networks());
        Optional<List<BridgePort>> ports = stale ? Optional.empty() : bridgePorts(dockerState);
        facts = ports.map(known -> facts.with(kernel.listeners(), known))
                .orElseGet(() -> kernel.survey(dockerState.sandboxes()));
        lastDockerState = dockerState;
        stale = false;
        return facts;
    }

    /**
     * Returns nothing if a container's veth is not found. It may be an unclaimed port, which only a full read lists.
     */
    private Optional<List<BridgePort>> bridgePorts(DockerState dockerState) {
        Delta<Container> delta = Delta.between(lastDockerState.containers(), dockerState.containers());
        List<BridgePort> found = new ArrayList<>();
        for (Container container : delta.come()) {
            Sandbox sandbox = container.sandbox();
            if (sandbox != null) {
                List<BridgePort> own = kernel.bridgePorts(sandbox);
                if (sandbox.ownNetwork()
                        && !own.stream()
                                .map(BridgePort::bridge)
                                .toList()
                                .containsAll(bridgesOf(container, dockerState))) {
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

    /** netmoor's own networks are skipped, because their veths are identified by name. */
    private static List<String> bridgesOf(Container container, DockerState dockerState) {
        return dockerState.networks().stream()
                .filter(network -> !network.isNetmoorNetwork()
                        && container.endpoints().stream()
                                .anyMatch(endpoint -> endpoint.networkId().equals(network.id())))
                .flatMap(network -> Stream.ofNullable(network.bridge()))
                .toList();
    }
}
