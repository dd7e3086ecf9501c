package dev.netmoor.policies.routes;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeMap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.TreeRangeMap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.routes.DestinationCheck;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the addresses that a container's routes keep from the host. The longest prefix decides, as in the kernel. */
public final class RoutedRanges {
    /** Addresses for which this route decides. */
    record Part(AddressRange addresses, ResolvedRoute route) {}

    /** A prefix in the container's routing table, and the route that diverts it, if one does. */
    private record Prefix(Cidr block, Optional<ResolvedRoute> route) {}

    private final Topology topology;
    private final SetMultimap<IpAddress, IpAddress> passagePeers = HashMultimap.create();

    /** The passages must have been wished by now. */
    public RoutedRanges(Topology topology, PolicyOutput output) {
        this.topology = topology;
        if (!topology.withSetting(Key.ROUTES).isEmpty()) {
            output.onHost(IsolationException.class).forEach(passage -> {
                passagePeers.put(passage.from(), passage.to());
                passagePeers.put(passage.to(), passage.from());
            });
        }
    }

    /** In order, and with no overlap. */
    public List<Part> of(ResolvedContainer member, List<ResolvedRoute> routes) {
        List<Prefix> prefixes = new ArrayList<>();
        reachedWithoutRoutes(member).forEach(block -> prefixes.add(new Prefix(block, Optional.empty())));
        for (ResolvedRoute route : routes) {
            Optional<ResolvedRoute> diverting =
                    route.exit() == ResolvedRoute.Exit.HOST ? Optional.empty() : Optional.of(route);
            ResolvedRoute.parts(route.destination()).forEach(block -> prefixes.add(new Prefix(block, diverting)));
        }
        return Stream.of(Family.values())
                .flatMap(family -> partsIn(family, prefixes))
                .toList();
    }

    /** What the host must hold so that nothing from the container reaches those addresses by another way. */
    public List<DesiredResource> drops(ResolvedContainer member, List<Part> parts) {
        List<DesiredResource> drops = new ArrayList<>();
        for (Part part : parts) {
            Provenance cause = member.cause(part.route().item());
            for (BridgePort port : topology.ports(member)) {
                drops.add(new DesiredResource(new DestinationCheck(port.name()), cause));
                drops.add(new DesiredResource(new DestinationDrop(port.name(), true, part.addresses()), cause));
            }
            for (String device : routedDevices(member)) {
                drops.add(new DesiredResource(new DestinationDrop(device, false, part.addresses()), cause));
            }
        }
        return drops;
    }

    /** The host's ends of its veths that are on no bridge. */
    public List<String> routedDevices(ResolvedContainer member) {
        return topology.routableAddresses(member).stream()
                .filter(seat -> seat.network().bridge() == null)
                .map(seat -> seat.endpoint().vethId().hostEnd())
                .distinct()
                .toList();
    }

    /** Its networks, the host's addresses on them, and the containers that a passage joins it to. */
    private List<Cidr> reachedWithoutRoutes(ResolvedContainer member) {
        List<Cidr> blocks = new ArrayList<>();
        for (Family family : Family.values()) {
            for (Topology.EndpointAddress seat : topology.addresses(member, family)) {
                blocks.addAll(seat.network().blocks());
                blocks.addAll(seat.network().reach());
                if (seat.network().is(DriverConfig.Type.ROUTED)) {
                    topology.gateway(seat).map(Cidr::of).ifPresent(blocks::add);
                }
                passagePeers.get(seat.address()).stream()
                        .filter(peer -> seat.network().subnetOf(peer).isEmpty())
                        .forEach(peer -> blocks.add(Cidr.of(peer)));
            }
        }
        // Docker does not list the bridge by which it leads out of an overlay network.
        List<String> bridges =
                topology.ports(member).stream().map(BridgePort::bridge).toList();
        topology.inventory().host().addresses().stream()
                .filter(address -> bridges.contains(address.device()))
                .forEach(address -> blocks.add(address.subnet()));
        return blocks;
    }

    private static Stream<Part> partsIn(Family family, List<Prefix> prefixes) {
        RangeMap<BigInteger, ResolvedRoute> diverted = TreeRangeMap.create();
        // Each overwrites the shorter ones, and among equals the first is written last.
        Lists.reverse(prefixes).stream()
                .filter(prefix -> prefix.block().family() == family)
                .sorted(Comparator.comparingInt(prefix -> prefix.block().length()))
                .forEachOrdered(prefix -> {
                    Range<BigInteger> range = Range.closedOpen(
                            number(prefix.block().network()),
                            number(prefix.block().last()).add(BigInteger.ONE));
                    prefix.route()
                            .ifPresentOrElse(
                                    route -> diverted.putCoalescing(range, route), () -> diverted.remove(range));
                });
        return diverted.asMapOfRanges().entrySet().stream()
                .map(entry -> new Part(
                        new AddressRange(
                                address(family, entry.getKey().lowerEndpoint()),
                                address(family, entry.getKey().upperEndpoint().subtract(BigInteger.ONE))),
                        entry.getValue()));
    }

    private static BigInteger number(IpAddress address) {
        return new BigInteger(1, address.bytes());
    }

    private static IpAddress address(Family family, BigInteger number) {
        return new IpAddress(family, number.shiftRight(Long.SIZE).longValue(), number.longValue());
    }
}
