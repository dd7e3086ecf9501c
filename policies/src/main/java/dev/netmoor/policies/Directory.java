package dev.netmoor.policies;

import com.google.common.base.Suppliers;
import dev.netmoor.model.inventory.Inventory;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** Says who can look up which names. Thread-safe. */
public final class Directory {
    private final Roster roster;
    private final Supplier<DockerNames> dockerNames;
    private final Map<String, Zone> zones = new ConcurrentHashMap<>();

    Directory(Roster roster) {
        this.roster = roster;
        this.dockerNames = Suppliers.memoize(() -> new DockerNames(roster));
    }

    /** Makes one sooner for an inventory that is much like the last. The function itself is not thread-safe. */
    public static Function<Inventory, Directory> remembering() {
        Memory memory = Memory.blank();
        return inventory -> new Directory(new Roster(inventory, new Wishes(), memory));
    }

    /** Empty if no container with that ID runs. */
    public Optional<Zone> ofContainer(String id) {
        return roster.named(id).map(asker -> zones.computeIfAbsent(id, first -> zoneOf(asker)));
    }

    private Zone zoneOf(Member asker) {
        Optional<Confinement> confinement = Confinement.of(asker);
        if (confinement.isEmpty()) {
            return new ZoneDraft(roster, asker).zone();
        }
        boolean forwards = confinement.get().forwards()
                && (confinement.get().hasGateway()
                        || roster.networksOf(asker).anyMatch(network -> !network.internal()));
        Zone dockers = dockerNames.get().zoneOf(asker);
        Zone zone = NamesPolicy.dnsOn(asker).isPresent()
                ? new ZoneDraft(roster, asker).zone().above(dockers)
                : dockers;
        return new Zone(zone.names(), zone.pointers(), zone.subnets(), zone.domain(), forwards);
    }

    public Zone ofHost() {
        return zones.computeIfAbsent("", first -> new ZoneDraft(roster, null).zone());
    }
}
