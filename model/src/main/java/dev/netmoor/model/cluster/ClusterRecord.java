package dev.netmoor.model.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One key in etcd and its value. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "fact")
@JsonSubTypes({
    @JsonSubTypes.Type(value = ClusterRecord.Node.class, name = "node"),
    @JsonSubTypes.Type(value = ClusterRecord.NodeAlive.class, name = "presence"),
    @JsonSubTypes.Type(value = ClusterRecord.NodeDown.class, name = "absence"),
    @JsonSubTypes.Type(value = ClusterRecord.Definition.class, name = "definition"),
    @JsonSubTypes.Type(value = ClusterRecord.Block.class, name = "block"),
    @JsonSubTypes.Type(value = ClusterRecord.AddressClaim.class, name = "holding"),
    @JsonSubTypes.Type(value = ClusterRecord.RemoteContainer.class, name = "resident"),
    @JsonSubTypes.Type(value = ClusterRecord.Standby.class, name = "standby"),
    @JsonSubTypes.Type(value = ClusterRecord.SharedNetwork.class, name = "shared-network"),
    @JsonSubTypes.Type(value = ClusterRecord.Unreachable.class, name = "unreachable"),
    @JsonSubTypes.Type(value = ClusterRecord.VpcRoute.class, name = "vpc-route")
})
public sealed interface ClusterRecord {
    /** Returns the etcd key, relative to the cluster's prefix. */
    String key();

    /**
     * Returns the name of the node that the record describes, or an empty string if it applies to the whole cluster.
     */
    String node();

    /** Returns whether this node deletes the record once it no longer asks for it. */
    default boolean isKeptBy(String name) {
        return node().equals(name);
    }

    /**
     * A host in the cluster.
     *
     * @param identity distinguishes this host from another that uses the same name
     * @param addresses the addresses at which other nodes reach it, IPv4 first
     * @param wireguardKey its public key, or empty if it has none
     */
    record Node(
            @JsonProperty("node") String node,
            @JsonProperty("identity") String identity,
            @JsonProperty("addresses") List<IpAddress> addresses,
            @JsonProperty("wireguardKey") String wireguardKey)
            implements ClusterRecord {
        public Node {
            addresses = List.copyOf(addresses);
        }

        public Optional<IpAddress> address(Family family) {
            return addresses.stream()
                    .filter(address -> address.family() == family)
                    .findFirst();
        }

        public static String keyOf(String node) {
            return "nodes/" + node;
        }

        @Override
        public String key() {
            return keyOf(node);
        }
    }

    /** Shows that a node's daemon is connected to etcd. The key expires with that daemon's lease. */
    record NodeAlive(@JsonProperty("node") String node) implements ClusterRecord {
        @Override
        public String key() {
            return "alive/" + node;
        }

        @Override
        public boolean isKeptBy(String name) {
            return false;
        }
    }

    /** Records when another node first noticed that this node's {@link NodeAlive} key had expired. */
    record NodeDown(
            @JsonProperty("node") String node,
            @JsonProperty("since") Instant since) implements ClusterRecord {
        @Override
        public String key() {
            return "away/" + node;
        }
    }

    /** The properties of a network on which all nodes must agree. */
    record Definition(
            @JsonProperty("network") String network,
            @JsonProperty("summary") String summary) implements ClusterRecord {
        @Override
        public String key() {
            return "networks/" + network;
        }

        @Override
        public String node() {
            return "";
        }
    }

    /** The part of a network's subnet that one node has claimed. */
    record Block(
            @JsonProperty("network") String network,
            @JsonProperty("block") Cidr block,
            @JsonProperty("node") String node)
            implements ClusterRecord {
        @Override
        public String key() {
            return "blocks/" + network + "/" + block;
        }
    }

    /**
     * A node's claim on an address that can move between nodes.
     *
     * @param network the network's name, or empty for a floating IP
     * @param active false if the container has stopped and the address is only reserved for its name
     * @param forced whether a live command moved the address to this node
     * @param pool the pool from which a floating IP is reserved for the container's name, or null
     */
    record AddressClaim(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("network") String network,
            @JsonProperty("node") String node,
            @JsonProperty("container") String container,
            @JsonProperty("active") boolean active,
            @JsonProperty("forced") boolean forced,
            @JsonProperty("pool") @Nullable String pool)
            implements ClusterRecord {
        /** Describes a claim on an address that is from no pool. */
        public AddressClaim(
                IpAddress address, String network, String node, String container, boolean active, boolean forced) {
            this(address, network, node, container, active, forced, null);
        }

        public static String keyOf(IpAddress address) {
            return "addresses/" + address;
        }

        @Override
        public String key() {
            return keyOf(address);
        }
    }

    /**
     * A container that runs on a cluster network.
     *
     * @param container a copy that has only the shared variables, and network names in place of network IDs
     * @param service the container's service, or empty if it has none
     */
    record RemoteContainer(
            @JsonProperty("node") String node,
            @JsonProperty("container") Container container,
            @JsonProperty("service") String service)
            implements ClusterRecord {
        @Override
        public String key() {
            return "containers/" + node + "/" + container.id();
        }
    }

    /** Shows that a node would take a floating IP if its holder fell silent. */
    record Standby(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("node") String node) implements ClusterRecord {
        @Override
        public String key() {
            return "standby/" + address + "/" + node;
        }
    }

    /**
     * A network that one node has declared for all. It stays if that node is removed.
     *
     * @param options as Docker's network driver takes them
     */
    record SharedNetwork(
            @JsonProperty("network") String network,
            @JsonProperty("declaredBy") String declaredBy,
            @JsonProperty("internal") boolean internal,
            @JsonProperty("options") Map<String, String> options)
            implements ClusterRecord {
        public SharedNetwork {
            options = ImmutableSortedMap.copyOf(options);
        }

        @Override
        public String key() {
            return "shared/" + network;
        }

        @Override
        public String node() {
            return "";
        }

        @Override
        public boolean isKeptBy(String name) {
            return declaredBy.equals(name);
        }
    }

    /** The nodes with which one node completes no WireGuard handshake. */
    record Unreachable(
            @JsonProperty("node") String node,
            @JsonProperty("peers") List<String> peers) implements ClusterRecord {
        public Unreachable {
            peers = ImmutableList.sortedCopyOf(peers);
        }

        public static String keyOf(String node) {
            return "unreachable/" + node;
        }

        @Override
        public String key() {
            return keyOf(node);
        }
    }

    /**
     * Marks a route in an AWS route table as netmoor's, because a route cannot have a tag. It outlasts its node, so that another
     * node can delete the route.
     */
    record VpcRoute(
            @JsonProperty("vpc") String vpc,
            @JsonProperty("table") String table,
            @JsonProperty("network") String network,
            @JsonProperty("block") Cidr block,
            @JsonProperty("interface") String networkInterface,
            @JsonProperty("madeBy") String madeBy)
            implements ClusterRecord {
        @Override
        public String key() {
            return "vpc-routes/" + table + "/" + block;
        }

        @Override
        public String node() {
            return "";
        }
    }
}
