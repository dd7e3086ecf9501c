package dev.netmoor.policies.links;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Chooses the member of a service that a paired link leads to. Members that are not running count too. Otherwise the
 * pairs would depend on the order in which the containers start, and one restart would move the other pairs.
 */
final class Pairing {
    private final Topology topology;
    private final Map<String, List<Integer>> numbersByService = new HashMap<>();

    Pairing(Topology topology) {
        this.topology = topology;
    }

    /** Returns the number of the client's partner, which may not be running. A client without a number counts as 1. */
    int partnerOf(ResolvedContainer client, Service service) {
        int own = topology.peers().numberOf(client).orElse(1);
        if (service.byNumber().containsKey(own)) {
            return own;
        }
        List<Integer> numbers = numbersByService.computeIfAbsent(service.qualifiedName(), name -> numbersOf(service));
        return numbers.contains(own) ? own : numbers.get((own - 1) % numbers.size());
    }

    /** A member that has run has a lease, and one that Compose has only created has its labels. */
    private List<Integer> numbersOf(Service service) {
        Map<String, Integer> leased = new HashMap<>();
        topology.inventory().leases().stream()
                .filter(lease -> lease.isFor(Key.SERVICE, service.qualifiedName()))
                .forEach(lease -> leased.put(lease.container(), lease.numbers().first()));
        Stream<Integer> stopped = topology.inventory().docker().containers().stream()
                .filter(container -> topology.named(container.id()).isEmpty())
                .flatMap(
                        container -> Optional.ofNullable(leased.get(container.name()))
                                .or(() -> composeNumberIn(service, container))
                                .stream());
        return Stream.concat(service.byNumber().keySet().stream(), stopped)
                .distinct()
                .sorted()
                .toList();
    }

    private static Optional<Integer> composeNumberIn(Service service, Container container) {
        return container
                .composeNumber()
                .filter(number -> !container.isOneOff()
                        && container.service().equals(Optional.of(service.name()))
                        && container.project().orElse("").equals(service.project()));
    }
}
