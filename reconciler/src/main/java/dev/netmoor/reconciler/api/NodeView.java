package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A host of the cluster, as last read from etcd.
 *
 * @param silentSince when the host was first seen to be down, in RFC 3339 format
 * @param containers the number of its containers on shared networks
 */
public record NodeView(
        @JsonProperty("name") String name,
        @JsonProperty("self") boolean self,
        @JsonProperty("alive") boolean alive,
        @JsonProperty("silentSince") @Nullable String silentSince,
        @JsonProperty("addresses") List<IpAddress> addresses,
        @JsonProperty("subnets") List<Cidr> subnets,
        @JsonProperty("containers") int containers) {
    static List<NodeView> allOf(ClusterState cluster) {
        ListMultimap<String, ClusterRecord.Block> blocks =
                Multimaps.index(cluster.all(ClusterRecord.Block.class), ClusterRecord::node);
        ListMultimap<String, ClusterRecord.RemoteContainer> remoteContainers =
                Multimaps.index(cluster.all(ClusterRecord.RemoteContainer.class), ClusterRecord::node);
        Map<String, ClusterRecord.NodeDown> downRecords =
                Maps.uniqueIndex(cluster.all(ClusterRecord.NodeDown.class), ClusterRecord::node);
        return cluster.all(ClusterRecord.Node.class).stream()
                .map(node -> new NodeView(
                        node.node(),
                        node.identity().equals(cluster.identity()),
                        cluster.isAlive(node.node()),
                        Optional.ofNullable(downRecords.get(node.node()))
                                .map(down -> down.since()
                                        .truncatedTo(ChronoUnit.SECONDS)
                                        .toString())
                                .orElse(null),
                        node.addresses(),
                        blocks.get(node.node()).stream()
                                .map(ClusterRecord.Block::block)
                                .toList(),
                        remoteContainers.get(node.node()).size()))
                .toList();
    }
}
