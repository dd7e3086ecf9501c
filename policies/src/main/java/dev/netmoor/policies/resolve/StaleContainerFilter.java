package dev.netmoor.policies.resolve;

import com.google.common.collect.Sets;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.net.IpAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The event of one container's start can arrive before that of the stop which freed its address or name. If two containers
 * have the same address or name, only the one that started later can still be running.
 */
public final class StaleContainerFilter {
    private static final Comparator<Container> BY_START =
            Comparator.comparing(Container::isStarting).thenComparing(Container::startedAt);

    private @Nullable Container lastByName;
    private final Map<String, Map<IpAddress, Container>> byNetwork = new HashMap<>();
    private final Set<Container> stale = Sets.newIdentityHashSet();

    private StaleContainerFilter() {}

    /** Returns the containers that run or are about to, in order of name. */
    public static List<Container> currentIn(DockerState docker) {
        StaleContainerFilter filter = new StaleContainerFilter();
        List<Container> present = new ArrayList<>(docker.containers().size());
        for (Container container : docker.containers()) {
            if (container.isRunning() || container.isStarting()) {
                present.add(container);
                filter.add(container);
            }
        }
        if (!filter.stale.isEmpty()) {
            present.removeIf(filter.stale::contains);
        }
        return Collections.unmodifiableList(present);
    }

    private void add(Container container) {
        // Containers with one name are neighbors in the list.
        lastByName = lastByName != null && lastByName.name().equals(container.name())
                ? later(lastByName, container)
                : container;
        for (Endpoint endpoint : container.endpoints()) {
            Map<IpAddress, Container> byAddress =
                    byNetwork.computeIfAbsent(endpoint.networkId(), first -> new HashMap<>());
            for (IpAddress address : endpoint.addresses()) {
                Container other = byAddress.put(address, container);
                if (other != null) {
                    byAddress.put(address, later(other, container));
                }
            }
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
