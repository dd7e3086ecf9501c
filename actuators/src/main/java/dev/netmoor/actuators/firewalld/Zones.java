package dev.netmoor.actuators.firewalld;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.HashSet;
import java.util.Set;

/**
 * The devices in firewalld's zones.
 *
 * @param target the zone in which netmoor's devices belong
 * @param runtime the bindings that are in force, in all zones
 * @param permanent the bindings to the target zone that survive a reload, which netmoor never makes
 */
record Zones(String target, Set<ZoneBinding> runtime, Set<ZoneBinding> permanent) {
    Zones after(Change change) {
        Set<ZoneBinding> changed = new HashSet<>(runtime);
        if (change.before() instanceof ZoneBinding before) {
            changed.remove(before);
        }
        if (change.after() instanceof ZoneBinding after) {
            changed.add(after);
        }
        return new Zones(target, changed, permanent);
    }
}
