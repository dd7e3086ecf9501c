package dev.netmoor.policies.dns;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The names that Docker's resolver knows: those of the containers on the asker's user-defined networks. */
public final class DockerNames {
    private record Neighbor(ResolvedContainer member, Network network, Endpoint endpoint) {
        /** The first is the one that Docker gives for its address. */
        Stream<String> names() {
            return Stream.concat(Stream.of(member.name()), endpoint.aliases().stream())
                    .flatMap(name -> Stream.of(name + "." + network.name(), name))
                    .map(name -> name.toLowerCase(Locale.ROOT))
                    .distinct();
        }

        Zone.Server server() {
            return new Zone.Server(member.name(), endpoint.addresses(), List.of());
        }
    }

    private final Topology topology;
    private final ListMultimap<String, Neighbor> byNetwork = ArrayListMultimap.create();

    public DockerNames(Topology topology) {
        this.topology = topology;
        for (ResolvedContainer member : topology.localContainers()) {
            for (Endpoint endpoint : member.container().endpoints()) {
                topology.networkOf(endpoint)
                        .filter(DockerNames::isServed)
                        .ifPresent(network -> byNetwork.put(network.id(), new Neighbor(member, network, endpoint)));
            }
        }
    }

    /** Whether dockerd starts its resolver in the containers of that network. */
    static boolean isServed(Network network) {
        return !network.name().equals(Network.DEFAULT);
    }

    /** How many containers share a network with it, each counted once for every such network. */
    public int neighborsOf(ResolvedContainer asker) {
        return networksOf(asker).mapToInt(List::size).sum();
    }

    /** A {@code --link} goes first, and then the first network that has the name. It forwards nothing. */
    public Zone zoneOf(ResolvedContainer asker) {
        Map<String, Zone.Entry> names = new LinkedHashMap<>();
        Map<IpAddress, String> pointers = new HashMap<>();
        networksOf(asker).forEachOrdered(neighbors -> {
            Map<String, List<Zone.Server>> servers = new LinkedHashMap<>();
            for (Neighbor neighbor : neighbors) {
                neighbor.names().forEachOrdered(name -> {
                    servers.computeIfAbsent(name, first -> new ArrayList<>()).add(neighbor.server());
                    neighbor.endpoint().addresses().forEach(address -> pointers.putIfAbsent(address, name));
                });
            }
            servers.forEach((name, all) -> names.putIfAbsent(name, Zone.Entry.of(all)));
        });
        asker.container()
                .dockerLinks()
                .forEach((alias, target) -> Optional.ofNullable(names.get(target.toLowerCase(Locale.ROOT)))
                        .ifPresent(entry -> names.put(alias.toLowerCase(Locale.ROOT), entry)));
        return new Zone(names, pointers, topology.inventory().docker().bridgedSubnets(), "", false);
    }

    private Stream<List<Neighbor>> networksOf(ResolvedContainer asker) {
        return asker.container().endpoints().stream().map(endpoint -> byNetwork.get(endpoint.networkId()));
    }
}
