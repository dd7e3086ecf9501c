package dev.netmoor.model.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** One key in etcd, and its value. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "fact")
@JsonSubTypes({
    @JsonSubTypes.Type(value = ClusterRecord.Node.class, name = "node"),
            @JsonSubTypes.Type(value = ClusterRecord.NodeAlive.class, name = "presence"),
    @JsonSubTypes.Type(value = ClusterRecord.NodeDown.class, name = "absence"),
            @JsonSubTypes.Type(value = ClusterRecord.Definition.class, name = "definition"),
    @JsonSubTypes.Type(value = ClusterRecord.Block.class, name = "block"),
            @JsonSubTypes.Type(value = ClusterRecord.AddressClaim.class, name = "holding"),
    @JsonSubTypes.Type(value = ClusterRecord.RemoteContainer.class, name = "resident")
})
public sealed interface ClusterRecord {
    /** Below the cluster's prefix. */
    String key();

    /** The node that it is about; empty if it is about all. */
    String node();

    /**
     * A host.
     *
     * @param identity tells it from another host that takes its name
     * @param addresses where the others reach it, IPv4 first
     * @param wireguardKey its public key; empty if it has none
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

    /** Its daemon is in touch with etcd. The key ends with that daemon's lease. */
    record NodeAlive(@JsonProperty("node") String node) implements ClusterRecord {
        @Override
        public String key() {
            return "alive/" + node;
        }
    }

    /** When another node first found its presence gone. */
    record NodeDown(
            @JsonProperty("node") String node,
            @JsonProperty("since") Instant since) implements ClusterRecord {
        @Override
        public String key() {
            return "away/" + node;
        }
    }

    /** What all hosts must agree on about a network. */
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

    /** A host's part of a network. */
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
     * An address that can move between hosts.
     *
     * @param network empty for a floating IP
     * @param active false if the container has stopped, and the address only waits for its name
     * @param forced whether a live command put it there
     */
    record AddressClaim(
            @JsonProperty("address") IpAddress address,
            @JsonProperty("network") String network,
            @JsonProperty("node") String node,
            @JsonProperty("container") String container,
            @JsonProperty("active") boolean active,
            @JsonProperty("forced") boolean forced)
            implements ClusterRecord {
        public static String keyOf(IpAddress address) {
            return "addresses/" + address;
        }

        @Override
        public String key() {
            return keyOf(address);
        }
    }

    /**
     * A container that runs on a shared network.
     *
     * @param container with only the variables that it shares, and the networks' names in place of their IDs
     * @param service empty if it has none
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
}
