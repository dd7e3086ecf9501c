package dev.netmoor.policies;

import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Restriction;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.ContainerBridge;
import dev.netmoor.model.resource.Cutoff;
import dev.netmoor.model.resource.DeviceGuard;
import dev.netmoor.model.resource.Guard;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the kernel must hold for each {@code allow}, {@code egress} and {@code routes} that the host can enforce. */
final class Restrictions {
    private Restrictions() {}

    static List<Restriction> of(Roster roster, Diversions diversions) {
        List<Restriction> restrictions = new ArrayList<>();
        for (Member member : roster.stating(Key.ALLOW, Key.EGRESS)) {
            if (member.container().networkMode() == Container.NetworkMode.OWN) {
                for (Direction direction : Direction.values()) {
                    member.cause(Key.guarding(direction))
                            .map(cause -> of(member, direction, cause, roster))
                            .ifPresent(restrictions::add);
                }
            }
        }
        for (Member member : roster.stating(Key.ROUTES)) {
            if (member.container().networkMode() == Container.NetworkMode.OWN) {
                ofRoutes(member, diversions, roster).ifPresent(restrictions::add);
            }
        }
        return restrictions;
    }

    private static Optional<Restriction> ofRoutes(Member member, Diversions diversions, Roster roster) {
        List<Wanted> drops = diversions.drops(member, diversions.of(member, StatedRoute.allOf(member, roster)));
        List<Resource> needs = Stream.concat(
                        drops.stream().map(Wanted::resource),
                        diversions.routedDevices(member).stream().map(ContainerBridge::new))
                .distinct()
                .toList();
        List<Cutoff> cutoffs = Stream.concat(
                        roster.bridgedSeats(member).stream().map(seat -> Cutoff.of(seat.address())),
                        roster.ports(member).stream().map(port -> Cutoff.ofPort(port.name())))
                .toList();
        return drops.stream().findFirst().map(first -> new Restriction(first.cause(), needs, cutoffs));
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
