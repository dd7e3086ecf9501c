package dev.netmoor.policies;

import dev.netmoor.model.inventory.Inventory;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Says who can look up which names. Thread-safe. */
public final class Directory {
    private final Roster roster;
    private final Map<String, Zone> zones = new ConcurrentHashMap<>();

    Directory(Roster roster) {
        this.roster = roster;
    }

    /** Makes one sooner for an inventory that is much like the last. The function itself is not thread-safe. */
    public static Function<Inventory, Directory> remembering() {
        Memory memory = Memory.blank();
        return inventory -> new Directory(new Roster(inventory, new Wishes(), memory));
    }

    /** Empty if no container with that ID runs. */
    public Optional<Zone> ofContainer(String id) {
        return roster.named(id).map(asker -> zones.computeIfAbsent(id, first -> new ZoneDraft(roster, asker).zone()));
    }

    public Zone ofHost() {
        return zones.computeIfAbsent("", first -> new ZoneDraft(roster, null).zone());
    }
}
