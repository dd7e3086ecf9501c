package dev.netmoor.policies.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.Cluster;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Span;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that etcd says of one host.
 *
 * @param holdings of the addresses that its containers have, whichever host holds them
 */
public record Dossier(
        Fact.Node node,
        boolean alive,
        List<Fact.Block> blocks,
        List<Fact.Resident> residents,
        List<Fact.Holding> holdings) {

    /** In order of name. */
    static List<Dossier> allIn(Cluster cluster) {
        Set<String> alive =
                cluster.all(Fact.Presence.class).stream().map(Fact::node).collect(Collectors.toSet());
        Map<String, List<Fact.Block>> blocks = byNode(cluster.all(Fact.Block.class));
        Map<String, List<Fact.Resident>> residents = byNode(cluster.all(Fact.Resident.class));
        Map<IpAddress, Fact.Holding> holdings =
                Maps.uniqueIndex(cluster.all(Fact.Holding.class), Fact.Holding::address);
        return cluster.all(Fact.Node.class).stream()
                .map(node -> {
                    List<Fact.Resident> own = residents.getOrDefault(node.node(), List.of());
                    return new Dossier(
                            node,
                            alive.contains(node.node()),
                            blocks.getOrDefault(node.node(), List.of()),
                            own,
                            holdings.isEmpty() ? List.of() : holdingsOf(own, holdings));
                })
                .toList();
    }

    private static <F extends Fact> Map<String, List<F>> byNode(List<F> facts) {
        return facts.stream().collect(Collectors.groupingBy(Fact::node));
    }

    private static List<Fact.Holding> holdingsOf(List<Fact.Resident> residents, Map<IpAddress, Fact.Holding> all) {
        return residents.stream()
                .flatMap(resident -> resident.container().endpoints().stream())
                .flatMap(endpoint -> endpoint.addresses().stream())
                .flatMap(address -> Stream.ofNullable(all.get(address)))
                .toList();
    }

    public String name() {
        return node.node();
    }

    /** Where its tunnels end. It has one if it has any sound block. */
    public IpAddress address() {
        return node.address(Family.IPV4).orElseThrow();
    }

    /** Its blocks of a network, as far as they are sound. */
    public List<Cidr> blocksOf(Network network) {
        Span span = requireNonNull(network.span());
        return blocks.stream()
                .filter(claim -> claim.network().equals(network.name())
                        && node.address(Family.IPV4).isPresent())
                .map(Fact.Block::block)
                .filter(block -> span.subnets().stream()
                                .anyMatch(subnet -> subnet.contains(block) && span.sizeIn(subnet) == block.length())
                        && network.ownBlocks().stream().noneMatch(block::overlaps))
                .toList();
    }

    public boolean mayUse(IpAddress address, Network network) {
        List<Cidr> own = blocksOf(network);
        return !own.isEmpty()
                && holdings.stream()
                        .filter(holding -> holding.address().equals(address) && network.letsAddressesMove())
                        .findFirst()
                        .map(holding -> holding.node().equals(name())
                                && network.subnetOf(address).isPresent())
                        .orElseGet(() -> own.stream().anyMatch(block -> block.contains(address)));
    }
}
