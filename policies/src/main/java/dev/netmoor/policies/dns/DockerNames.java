package dev.netmoor.policies.dns;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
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

/**
 * The names that Docker's resolver knows for one client.
 *
 * @param networks the containers on each of the client's user-defined networks
 * @param dockerLinks the name of the target of each of its {@code --link} options, by alias
 */
public record DockerNames(List<List<Member>> networks, Map<String, String> dockerLinks) {

    record Member(String name, String network, Endpoint endpoint) {

        /** The first name is the one that Docker gives for the address. */
        Stream<String> names() {
            return Stream.concat(Stream.of(name), endpoint.aliases().stream())
                    .flatMap(each -> Stream.of(each + "." + network, each))
                    .map(each -> each.toLowerCase(Locale.ROOT))
                    .distinct();
        }
    }

    /** The local containers on each user-defined network. */
    static final class Index {
        private final Map<String, List<Member>> byNetworkId = new HashMap<>();

        Index(Topology topology) {
            Map<String, Network> networks =
                    Maps.uniqueIndex(topology.inventory().docker().networks(), Network::id);
            for (ResolvedContainer container : topology.localContainers()) {
                for (Endpoint endpoint : container.docker().endpoints()) {
                    Network network = networks.get(endpoint.networkId());
                    if (network != null && hasResolver(network)) {
                        byNetworkId
                                .computeIfAbsent(network.id(), first -> new ArrayList<>())
                                .add(new Member(container.name(), network.name(), endpoint));
                    }
                }
            }
        }

        DockerNames seenBy(ResolvedContainer client) {
            return new DockerNames(
                    client.docker().endpoints().stream()
                            .map(endpoint -> byNetworkId.getOrDefault(endpoint.networkId(), List.of()))
                            .toList(),
                    client.docker().dockerLinks());
        }
    }

    /** Whether dockerd starts its resolver in the containers of this network. */
    static boolean hasResolver(Network network) {
        return !network.name().equals(Network.DEFAULT);
    }

    /** Counts each container once for every network that it shares with the client. */
    int size() {
        return networks.stream().mapToInt(List::size).sum();
    }

    /** A {@code --link} takes precedence, and then the first network that has the name. The zone forwards no query. */
    Zone zone(List<Cidr> subnets) {
        Map<String, Zone.Entry> names = new LinkedHashMap<>();
        Map<IpAddress, String> pointers = new HashMap<>();
        for (List<Member> members : networks) {
            Map<String, List<Zone.Server>> servers = new LinkedHashMap<>();
            for (Member member : members) {
                List<IpAddress> addresses = member.endpoint().addresses();
                member.names().forEachOrdered(name -> {
                    servers.computeIfAbsent(name, first -> new ArrayList<>())
                            .add(new Zone.Server(member.name(), addresses, List.of()));
                    addresses.forEach(address -> pointers.putIfAbsent(address, name));
                });
            }
            servers.forEach((name, all) -> names.putIfAbsent(name, Zone.Entry.of(all)));
        }
        dockerLinks.forEach((alias, target) -> Optional.ofNullable(names.get(target.toLowerCase(Locale.ROOT)))
                .ifPresent(entry -> names.put(alias.toLowerCase(Locale.ROOT), entry)));
        return new Zone(names, pointers, subnets, "", false);
    }
}
