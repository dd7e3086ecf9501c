package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DeviceSecurity;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.routes.ResolvedRoute;
import dev.netmoor.policies.routes.RoutedRanges;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the kernel must hold for each {@code allow}, {@code egress} and {@code routes} that the host can enforce. */
public final class Restrictions {
    private Restrictions() {}

    public static List<Restriction> of(Topology topology, RoutedRanges diversions) {
        List<Restriction> restrictions = new ArrayList<>();
        for (ResolvedContainer member : topology.withSetting(Key.ALLOW, Key.EGRESS)) {
            if (member.container().networkMode() == Container.NetworkMode.OWN) {
                for (Direction direction : Direction.values()) {
                    member.cause(Key.guarding(direction))
                            .map(cause -> of(member, direction, cause, topology))
                            .ifPresent(restrictions::add);
                }
            }
        }
        for (ResolvedContainer member : topology.withSetting(Key.ROUTES)) {
            if (member.container().networkMode() == Container.NetworkMode.OWN) {
                ofRoutes(member, diversions, topology).ifPresent(restrictions::add);
            }
        }
        return restrictions;
    }

    private static Optional<Restriction> ofRoutes(
            ResolvedContainer member, RoutedRanges diversions, Topology topology) {
        List<DesiredResource> drops =
                diversions.drops(member, diversions.of(member, ResolvedRoute.allOf(member, topology)));
        List<Resource> needs = Stream.concat(
                        drops.stream().map(DesiredResource::resource),
                        diversions.routedDevices(member).stream().map(ContainerBridge::new))
                .distinct()
                .toList();
        List<Cutoff> cutoffs = Stream.concat(
                        topology.routableAddresses(member).stream().map(seat -> Cutoff.of(seat.address())),
                        topology.ports(member).stream().map(port -> Cutoff.ofPort(port.name())))
                .toList();
        return drops.stream().findFirst().map(first -> new Restriction(first.provenance(), needs, cutoffs));
    }

    private static Restriction of(ResolvedContainer member, Direction direction, Provenance cause, Topology topology) {
        List<Resource> needs = new ArrayList<>();
        List<Cutoff> cutoffs = new ArrayList<>();
        for (Topology.EndpointAddress seat : topology.routableAddresses(member)) {
            needs.add(new DefaultDeny(direction, seat.address()));
            topology.devicesTo(seat).forEach(device -> needs.add(new ContainerBridge(device)));
            if (seat.network().bridge() == null) {
                needs.add(new DeviceSecurity(direction, seat.endpoint().vethId().hostEnd()));
            }
            cutoffs.add(Cutoff.of(seat.address()));
        }
        for (BridgePort port : topology.portsOnItsNetworks(member)) {
            needs.add(new PortSecurity(direction, port.name()));
            cutoffs.add(Cutoff.ofPort(port.name()));
        }
        return new Restriction(cause, needs, cutoffs);
    }
}
