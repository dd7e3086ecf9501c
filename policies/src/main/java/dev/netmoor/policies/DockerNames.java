package dev.netmoor.policies;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.IpAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The names that Docker's resolver knows: those of the containers on the asker's user-defined networks. */
final class DockerNames {
    private record Neighbor(Member member, Network network, Endpoint endpoint) {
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

    private final Roster roster;
    private final ListMultimap<String, Neighbor> byNetwork = ArrayListMultimap.create();

    DockerNames(Roster roster) {
        this.roster = roster;
        for (Member member : roster.members()) {
            for (Endpoint endpoint : member.container().endpoints()) {
                roster.networkOf(endpoint)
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
    int neighborsOf(Member asker) {
        return networksOf(asker).mapToInt(List::size).sum();
    }

    /** A {@code --link} goes first, and then the first network that has the name. It forwards nothing. */
    Zone zoneOf(Member asker) {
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
        return new Zone(names, pointers, roster.inventory().engine().bridgedSubnets(), "", false);
    }

    private Stream<List<Neighbor>> networksOf(Member asker) {
        return asker.container().endpoints().stream().map(endpoint -> byNetwork.get(endpoint.networkId()));
    }
}
