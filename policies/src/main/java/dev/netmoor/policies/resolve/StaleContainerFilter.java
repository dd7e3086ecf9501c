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
 * The event of one container's start can arrive before that of the stop which freed its address or name. If two containers
 * have the same address or name, only the one that started later can still be running.
 */
public final class StaleContainerFilter {
    private static final Comparator<Container> BY_START =
            Comparator.comparing(Container::isStarting).thenComparing(Container::startedAt);

    private final Map<String, Container> byName = new HashMap<>();
    private final Map<String, Map<IpAddress, Container>> byNetwork = new HashMap<>();
    private final Set<Container> stale = Sets.newIdentityHashSet();

    private StaleContainerFilter() {}

    /** Returns the containers that run or are about to, in order of name. */
    public static List<Container> currentIn(DockerState docker) {
        List<Container> present = docker.containers().stream()
                .filter(container -> container.isRunning() || container.isStarting())
                .toList();
        StaleContainerFilter filter = new StaleContainerFilter();
        present.forEach(filter::add);
        return present.stream()
                .filter(container -> !filter.stale.contains(container))
                .toList();
    }

    private void add(Container container) {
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
            stale.add(oneWins ? other : one);
        }
        return oneWins ? one : other;
    }
}
