package dev.netmoor.policies.resolve;

import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.net.IpAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * News of a start can overtake news of the death that freed its address or name. Of two containers that claim one,
 * only the later can be real.
 */
public final class StaleContainerFilter {
    private static final Comparator<Container> BY_START =
            Comparator.comparing(Container::isStarting).thenComparing(Container::startedAt);

    private final Map<String, Container> byName = new HashMap<>();
    private final Map<String, Map<IpAddress, Container>> byNetwork = new HashMap<>();
    private final Set<Container> overtaken = Sets.newIdentityHashSet();

    private StaleContainerFilter() {}

    /** Those that run or are about to, in order of name. */
    public static List<Container> survivorsIn(DockerState engine) {
        List<Container> present = engine.containers().stream()
                .filter(container -> container.isRunning() || container.isStarting())
                .toList();
        StaleContainerFilter succession = new StaleContainerFilter();
        present.forEach(succession::enter);
        return present.stream()
                .filter(container -> !succession.overtaken.contains(container))
                .toList();
    }

    private void enter(Container container) {
        byName.merge(container.name(), container, this::later);
        for (Endpoint endpoint : container.endpoints()) {
            Map<IpAddress, Container> byAddress =
                    byNetwork.computeIfAbsent(endpoint.networkId(), first -> new HashMap<>());
            endpoint.addresses().forEach(address -> byAddress.merge(address, container, this::later));
        }
    }

    private Container later(Container one, Container other) {
        boolean oneWins = BY_START.compare(one, other) >= 0;
        if (!one.id().equals(other.id())) {
            overtaken.add(oneWins ? other : one);
        }
        return oneWins ? one : other;
    }
}
