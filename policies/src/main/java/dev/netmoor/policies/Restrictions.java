package dev.netmoor.policies;

import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Restriction;
import dev.netmoor.model.resource.ContainerBridge;
import dev.netmoor.model.resource.Cutoff;
import dev.netmoor.model.resource.DeviceGuard;
import dev.netmoor.model.resource.Guard;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.List;

/** What the kernel must hold for each {@code allow} and {@code egress} that the host can enforce. */
final class Restrictions {
    private Restrictions() {}

    static List<Restriction> of(Roster roster) {
        List<Restriction> restrictions = new ArrayList<>();
        for (Member member : roster.stating(Key.ALLOW, Key.EGRESS)) {
            if (member.container().networkMode() == Container.NetworkMode.OWN) {
                for (Direction direction : Direction.values()) {
                    member.settings()
                            .placeOf(Key.guarding(direction))
                            .map(place -> of(member, direction, new Cause(member.name(), place), roster))
                            .ifPresent(restrictions::add);
                }
            }
        }
        return restrictions;
    }

    private static Restriction of(Member member, Direction direction, Cause cause, Roster roster) {
        List<Resource> needs = new ArrayList<>();
        List<Cutoff> cutoffs = new ArrayList<>();
        for (Roster.Seat seat : roster.bridgedSeats(member)) {
            needs.add(new Guard(direction, seat.address()));
            roster.devicesTo(seat).forEach(device -> needs.add(new ContainerBridge(device)));
            if (seat.network().bridge() == null) {
                needs.add(new DeviceGuard(direction, seat.endpoint().wire().hostEnd()));
            }
            cutoffs.add(Cutoff.of(seat.address()));
        }
        for (BridgePort port : roster.portsOfSeats(member)) {
            needs.add(new PortGuard(direction, port.name()));
            cutoffs.add(Cutoff.ofPort(port.name()));
        }
        return new Restriction(cause, needs, cutoffs);
    }
}
