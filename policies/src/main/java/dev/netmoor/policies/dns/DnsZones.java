package dev.netmoor.policies.dns;

import com.google.common.base.Suppliers;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** The zone of each container and of the host. A zone is built when it is first asked for. Thread-safe. */
public final class DnsZones {
    private final Topology topology;
    private final Supplier<DockerNames.Index> dockerNames;
    private final Map<String, Zone> zones = new ConcurrentHashMap<>();
    private final Map<String, OutsideLookups> lookups = new ConcurrentHashMap<>();
    private final ResolverContext context;

    private DnsZones(Topology topology) {
        this.topology = topology;
        this.context = ResolverContext.of(topology.inventory());
        this.dockerNames = Suppliers.memoize(() -> new DockerNames.Index(topology));
    }

    /** Returns a function that is faster for an inventory that is much like the last. The function is not thread-safe. */
    public static Function<Inventory, DnsZones> cached() {
        PolicyCache cache = new PolicyCache();
        return inventory -> {
            Topology topology = TopologyResolver.resolve(inventory, cache, new Diagnostics())
                    .topology();
            cache.evictUnused();
            return new DnsZones(topology);
        };
    }

    /** Returns nothing if no container with this ID runs. */
    public Optional<Zone> ofContainer(String id) {
        return topology.named(id).map(client -> zones.computeIfAbsent(id, first -> zoneOf(client)));
    }

    /** A container that no longer runs may look up nothing. */
    public OutsideLookups lookupsOf(String id) {
        return lookups.computeIfAbsent(
                id, first -> topology.named(id).map(this::findLookups).orElse(OutsideLookups.NONE));
    }

    private OutsideLookups findLookups(ResolvedContainer client) {
        boolean hasWayOut = client.networks().stream().anyMatch(network -> !network.internal());
        return ResolverRestriction.of(client, context)
                .map(restriction -> hasWayOut || restriction.hasGateway() ? restriction.lookups() : OutsideLookups.NONE)
                .orElse(OutsideLookups.UNRESTRICTED);
    }

    public Zone ofHost() {
        return zones.computeIfAbsent("", first -> new ZoneBuilder(topology, null).build());
    }

    private Zone zoneOf(ResolvedContainer client) {
        if (ResolverRestriction.of(client, context).isEmpty()) {
            return new ZoneBuilder(topology, client).build();
        }
        boolean forwards = findLookups(client).forwardsAny();
        Zone dockers = dockerNames
                .get()
                .seenBy(client)
                .zone(topology.inventory().docker().bridgedSubnets());
        Zone zone = DnsPolicy.enabledIn(client).isPresent()
                ? new ZoneBuilder(topology, client).build().withFallback(dockers)
                : dockers;
        return new Zone(zone.names(), zone.pointers(), zone.subnets(), zone.domain(), forwards);
    }
}
