package dev.netmoor.policies.routes;

import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.RangeMap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.TreeRangeMap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.routes.DestinationCheck;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One container's routing table, from which follow the addresses that it must not reach through the host. The longest
 * prefix decides, as in the kernel.
 *
 * @param directBlocks the addresses that the container reaches without any of its {@code routes}
 */
public record RoutingTable(ResolvedContainer container, List<ResolvedRoute> routes, Set<Cidr> directBlocks) {

    /** Addresses that a route sends to a gateway container, or drops. */
    record DivertedRange(AddressRange addresses, ResolvedRoute route) {}

    /** @param route null if the prefix leads to the host or onto a link */
    private record Prefix(Cidr block, @Nullable ResolvedRoute route) {}

    /** @param joined for each address, the addresses that an isolation exception joins it to */
    static RoutingTable of(ResolvedContainer container, Topology topology, SetMultimap<IpAddress, IpAddress> joined) {
        Set<Cidr> direct = new HashSet<>();
        for (EndpointAddress address : container.addresses()) {
            Network network = address.network();
            direct.addAll(network.blocks());
            direct.addAll(network.reach());
            if (network.is(DriverConfig.Type.ROUTED)) {
                address.gateway().map(Cidr::of).ifPresent(direct::add);
            }
            joined.get(address.ip()).stream()
                    .filter(peer -> network.subnetOf(peer).isEmpty())
                    .forEach(peer -> direct.add(Cidr.of(peer)));
        }
        // Docker does not list the bridge that leads out of an overlay network.
        List<String> bridges =
                container.ports().stream().map(BridgePort::bridge).toList();
        topology.inventory().host().addresses().stream()
                .filter(address -> bridges.contains(address.device()))
                .forEach(address -> direct.add(address.subnet()));
        return new RoutingTable(container, ResolvedRoute.allOf(container, topology), direct);
    }

    /** The ranges are in order and do not overlap. */
    List<DivertedRange> divertedRanges() {
        List<Prefix> prefixes = new ArrayList<>();
        directBlocks.forEach(block -> prefixes.add(new Prefix(block, null)));
        for (ResolvedRoute route : routes) {
            ResolvedRoute.prefixes(route.destination())
                    .forEach(block ->
                            prefixes.add(new Prefix(block, route.exit() == ResolvedRoute.Exit.HOST ? null : route)));
        }
        return Stream.of(Family.values())
                .flatMap(family -> divertedIn(family, prefixes))
                .toList();
    }

    /** The rules on the host that stop the container from reaching a diverted range by another path. */
    List<DesiredResource> drops() {
        List<DesiredResource> drops = new ArrayList<>();
        for (DivertedRange range : divertedRanges()) {
            Provenance provenance = container.provenance(range.route().item());
            for (BridgePort port : container.ports()) {
                drops.add(new DesiredResource(new DestinationCheck(port.name()), provenance));
                drops.add(new DesiredResource(new DestinationDrop(port.name(), true, range.addresses()), provenance));
            }
            for (String device : routedDevices()) {
                drops.add(new DesiredResource(new DestinationDrop(device, false, range.addresses()), provenance));
            }
        }
        return drops;
    }

    /** The host's ends of those of its veths that are on no bridge. */
    List<String> routedDevices() {
        return container.routableAddresses().stream()
                .filter(address -> address.network().bridge() == null)
                .map(address -> address.endpoint().vethId().hostEnd())
                .distinct()
                .toList();
    }

    private static Stream<DivertedRange> divertedIn(Family family, List<Prefix> prefixes) {
        RangeMap<BigInteger, ResolvedRoute> diverted = TreeRangeMap.create();
        // A longer prefix overwrites a shorter one. Among equal prefixes the first is written last, and so wins.
        Lists.reverse(prefixes).stream()
                .filter(prefix -> prefix.block().family() == family)
                .sorted(Comparator.comparingInt(prefix -> prefix.block().length()))
                .forEachOrdered(prefix -> {
                    Range<BigInteger> range = Range.closedOpen(
                            number(prefix.block().network()),
                            number(prefix.block().last()).add(BigInteger.ONE));
                    if (prefix.route() == null) {
                        diverted.remove(range);
                    } else {
                        diverted.putCoalescing(range, prefix.route());
                    }
                });
        return diverted.asMapOfRanges().entrySet().stream()
                .map(entry -> new DivertedRange(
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
