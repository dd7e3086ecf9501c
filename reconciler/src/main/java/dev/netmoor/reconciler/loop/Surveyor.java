package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.actuators.Kernel;
import dev.netmoor.model.Delta;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Engine;
import dev.netmoor.model.inventory.HostFacts;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps the facts about the host current. What the kernel would have reported a change of, it does not read again. */
final class Surveyor {
    private final Kernel kernel;
    private HostFacts facts = HostFacts.NONE;
    private Engine surveyed = Engine.EMPTY;
    private boolean inDoubt = true;

    Surveyor(Kernel kernel) {
        this.kernel = kernel;
    }

    void doubt() {
        inDoubt = true;
    }

    /** Throws {@link ActuatorException} if they cannot be read. */
    HostFacts survey(Engine engine) {
        // Docker's word of a network can overtake the kernel's of its bridge.
        inDoubt |= !engine.networks().equals(surveyed.networks());
        facts = inDoubt ? kernel.survey(engine.sandboxes()) : facts.with(kernel.listeners(), bridgePorts(engine));
        surveyed = engine;
        inDoubt = false;
        return facts;
    }

    private List<BridgePort> bridgePorts(Engine engine) {
        Delta<Container> news = Delta.between(surveyed.containers(), engine.containers());
        Set<String> changed = news.both().map(Container::id).collect(Collectors.toSet());
        return Stream.concat(
                        facts.bridgePorts().stream().filter(port -> !changed.contains(port.container())),
                        news.come().stream()
                                .flatMap(container -> Stream.ofNullable(container.sandbox()))
                                .flatMap(sandbox -> kernel.bridgePorts(sandbox).stream()))
                .toList();
    }
}
