package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All records in etcd about one host.
 *
 * @param addressClaims the claims on the addresses that its containers have, whichever host holds them
 */
public record NodeRecords(
        ClusterRecord.Node node,
        boolean alive,
        List<ClusterRecord.Block> blocks,
        List<ClusterRecord.RemoteContainer> containers,
        List<ClusterRecord.AddressClaim> addressClaims) {

    /** Returns the records of each node, in order of name. */
    static List<NodeRecords> allIn(ClusterState cluster) {
        Set<String> alive = cluster.all(ClusterRecord.NodeAlive.class).stream()
                .map(ClusterRecord::node)
                .collect(Collectors.toSet());
        Map<String, List<ClusterRecord.Block>> blocks = byNode(cluster.all(ClusterRecord.Block.class));
        Map<String, List<ClusterRecord.RemoteContainer>> containers =
                byNode(cluster.all(ClusterRecord.RemoteContainer.class));
        Map<IpAddress, ClusterRecord.AddressClaim> addressClaims =
                Maps.uniqueIndex(cluster.all(ClusterRecord.AddressClaim.class), ClusterRecord.AddressClaim::address);
        return cluster.all(ClusterRecord.Node.class).stream()
                .map(node -> {
                    List<ClusterRecord.RemoteContainer> own = containers.getOrDefault(node.node(), List.of());
                    return new NodeRecords(
                            node,
                            alive.contains(node.node()),
                            blocks.getOrDefault(node.node(), List.of()),
                            own,
                            addressClaims.isEmpty() ? List.of() : addressClaimsOf(own, addressClaims));
                })
                .toList();
    }

    private static <F extends ClusterRecord> Map<String, List<F>> byNode(List<F> records) {
        return records.stream().collect(Collectors.groupingBy(ClusterRecord::node));
    }

    private static List<ClusterRecord.AddressClaim> addressClaimsOf(
            List<ClusterRecord.RemoteContainer> containers, Map<IpAddress, ClusterRecord.AddressClaim> all) {
        return containers.stream()
                .flatMap(container -> container.container().endpoints().stream())
                .flatMap(endpoint -> endpoint.addresses().stream())
                .flatMap(address -> Stream.ofNullable(all.get(address)))
                .toList();
    }

    public String name() {
        return node.node();
    }

    /** Returns the node's tunnel endpoint. A node has one if it has any valid block. */
    public IpAddress address() {
        return node.address(Family.IPV4).orElseThrow();
    }

    /** Returns the node's blocks of a network, except those that do not fit the network or that overlap this host's. */
    public List<Cidr> blocksOf(Network network) {
        ClusterSpan span = requireNonNull(network.span());
        return blocks.stream()
                .filter(claim -> claim.network().equals(network.name())
                        && node.address(Family.IPV4).isPresent())
                .map(ClusterRecord.Block::block)
                .filter(block -> span.subnets().stream()
                                .anyMatch(subnet -> subnet.contains(block) && span.sizeIn(subnet) == block.length())
                        && network.ownBlocks().stream().noneMatch(block::overlaps))
                .toList();
    }

    public boolean mayUse(IpAddress address, Network network) {
        List<Cidr> own = blocksOf(network);
        return !own.isEmpty()
                && addressClaims.stream()
                        .filter(addressClaim -> addressClaim.address().equals(address) && network.letsAddressesMove())
                        .findFirst()
                        .map(addressClaim -> addressClaim.node().equals(name())
                                && network.subnetOf(address).isPresent())
                        .orElseGet(() -> own.stream().anyMatch(block -> block.contains(address)));
    }
}
