package dev.netmoor.policies.dns;

import com.google.common.base.Suppliers;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.policies.PolicyCache;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** Says who can look up which names. Thread-safe. */
public final class DnsZones {
    private final Topology topology;
    private final Supplier<DockerNames> dockerNames;
    private final Map<String, Zone> zones = new ConcurrentHashMap<>();

    DnsZones(Topology topology) {
        this.topology = topology;
        this.dockerNames = Suppliers.memoize(() -> new DockerNames(topology));
    }

    /** Makes one sooner for an inventory that is much like the last. The function itself is not thread-safe. */
    public static Function<Inventory, DnsZones> cached() {
        PolicyCache memory = PolicyCache.blank();
        return inventory -> new DnsZones(new Topology(inventory, new PolicyOutput(), memory));
    }

    /** Empty if no container with that ID runs. */
    public Optional<Zone> ofContainer(String id) {
        return topology.named(id).map(asker -> zones.computeIfAbsent(id, first -> zoneOf(asker)));
    }

    private Zone zoneOf(ResolvedContainer asker) {
        Optional<ResolverRestriction> confinement = ResolverRestriction.of(asker);
        if (confinement.isEmpty()) {
            return new ZoneBuilder(topology, asker).zone();
        }
        boolean forwards = confinement.get().forwards()
                && (confinement.get().hasGateway()
                        || topology.networksOf(asker).anyMatch(network -> !network.internal()));
        Zone dockers = dockerNames.get().zoneOf(asker);
        Zone zone = DnsPolicy.dnsOn(asker).isPresent()
                ? new ZoneBuilder(topology, asker).zone().above(dockers)
                : dockers;
        return new Zone(zone.names(), zone.pointers(), zone.subnets(), zone.domain(), forwards);
    }

    public Zone ofHost() {
        return zones.computeIfAbsent("", first -> new ZoneBuilder(topology, null).zone());
    }
}
