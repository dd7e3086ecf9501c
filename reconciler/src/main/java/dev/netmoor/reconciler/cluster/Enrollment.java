package dev.netmoor.reconciler.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * This host's place in a cluster that {@code netmoor cluster} has made.
 *
 * @param address null if the node takes the address of its default route, which a server never does
 * @param servers the addresses of the nodes that run a member of etcd
 * @param etcd null unless this host is such a node
 */
record Enrollment(
        @JsonProperty("version") int version,
        @JsonProperty("node") String node,
        @JsonProperty("address") @Nullable IpAddress address,
        @JsonProperty("servers") List<IpAddress> servers,
        @JsonProperty("etcd") @Nullable FirstStart etcd) {
    static final int VERSION = 1;

    /**
     * What a member of etcd needs until it has data.
     *
     * @param members as etcd's option --initial-cluster takes them
     * @param token makes the ID of a new cluster, or is empty for a member that joins one
     */
    record FirstStart(
            @JsonProperty("members") String members,
            @JsonProperty("token") String token) {}

    boolean isServer() {
        return etcd != null;
    }

    Enrollment with(List<IpAddress> otherServers) {
        return new Enrollment(version, node, address, otherServers, etcd);
    }

    /** A server prefers its own member. The other nodes spread over all members. */
    List<IpAddress> serversInOrder() {
        List<IpAddress> order = new ArrayList<>(servers);
        Collections.rotate(order, servers.contains(address) ? -servers.indexOf(address) : node.hashCode());
        return order;
    }
}
