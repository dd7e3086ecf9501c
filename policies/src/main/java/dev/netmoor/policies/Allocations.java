package dev.netmoor.policies;

import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Leases;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.links.Links;
import dev.netmoor.policies.ports.FloatingIpAllocator;
import dev.netmoor.policies.ports.FloatingIps;
import dev.netmoor.policies.ports.PortAllocator;
import dev.netmoor.policies.ports.PortGrants;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.services.Balancers;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The second stage: the decisions that involve several containers, or that several policies depend on.
 *
 * @param leases what was given out, to be stored and passed back in the next inventory
 * @param hasAllClusterClaims false if the floating IPs could not be allocated, so that their claims in etcd are missing
 */
record Allocations(
        Links links,
        FloatingIps floatingIps,
        PortGrants ports,
        Balancers balancers,
        List<Lease> leases,
        boolean hasAllClusterClaims) {

    private record HostPorts(PortGrants grants, Balancers balancers) {}

    static Allocations of(TopologyResolver.Resolution resolution, PolicyCache cache, Diagnostics diagnostics) {
        Topology topology = resolution.topology();
        Links links = Links.resolve(topology, cache, diagnostics);
        Optional<FloatingIps> allocated = diagnostics.attempt(
                () -> Diagnostics.settingsOf("addresses", topology.withAnySetting(), List.of(Key.FLOATING_IP)),
                () -> new FloatingIpAllocator(topology, diagnostics::report).allocate());
        FloatingIps floatingIps = allocated.orElse(FloatingIps.NONE);
        Optional<HostPorts> ports = diagnostics.attempt(
                () -> Diagnostics.settingsOf("ports", topology.withAnySetting(), List.of(Key.PUBLISH, Key.SERVICE)),
                () -> allocatePorts(topology, floatingIps, cache, diagnostics));
        // What an allocator gave out before it failed must not go to another container once the allocator works again.
        List<Lease> leases = ChunkedList.concat(List.of(
                allocated.map(FloatingIps::leases).orElseGet(() -> storedLeases(topology, Key.FLOATING_IP)),
                ports.map(decided -> decided.grants().leases())
                        .orElseGet(() -> storedLeases(topology, Key.PUBLISH, Key.SERVICE)),
                ports.isEmpty() ? List.of() : replicaAndDormantLeases(topology),
                resolution.attachmentLeases()));
        return new Allocations(
                links,
                floatingIps,
                ports.map(HostPorts::grants).orElse(PortGrants.NONE),
                ports.map(HostPorts::balancers).orElse(Balancers.NONE),
                leases,
                allocated.isPresent());
    }

    private static HostPorts allocatePorts(
            Topology topology, FloatingIps floatingIps, PolicyCache cache, Diagnostics diagnostics) {
        Balancers balancers = Balancers.resolve(topology, floatingIps, diagnostics::report);
        PortGrants grants =
                new PortAllocator(topology, floatingIps, cache, diagnostics::report).allocate(balancers.claims());
        return new HostPorts(grants, balancers.withFrontends(grants.ofServices()));
    }

    private static List<Lease> storedLeases(Topology topology, Key... keys) {
        return topology.inventory().leases().stream()
                .filter(lease -> List.of(keys).contains(lease.key()))
                .toList();
    }

    /** A stopped container keeps its ports and its number in a service for as long as it exists. */
    private static List<Lease> replicaAndDormantLeases(Topology topology) {
        List<Lease> leases = new ArrayList<>();
        topology.peers().services().forEach(service -> service.leases().forEach(leases::add));
        Set<String> stopped = new HashSet<>();
        for (Container container : topology.inventory().docker().containers()) {
            if (topology.named(container.name()).isEmpty()) {
                stopped.add(container.name());
            }
        }
        if (!stopped.isEmpty()) {
            for (Lease lease : Leases.ofContainers(topology.inventory().leases(), stopped)) {
                if (lease.key() == Key.PUBLISH || lease.key() == Key.SERVICE) {
                    leases.add(lease.withoutHolder());
                }
            }
        }
        return leases;
    }
}
