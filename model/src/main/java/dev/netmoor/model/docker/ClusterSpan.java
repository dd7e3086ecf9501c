package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import java.util.List;

/**
 * Describes how a network spans the nodes of a cluster.
 *
 * @param subnets the subnets of the whole network, at most one per family
 * @param hostSize the prefix length of each node's IPv4 block, or 0 for the default
 * @param direct whether nodes on the same LAN bypass the tunnel
 * @param broadcast whether an overlay carries broadcast and multicast
 */
public record ClusterSpan(
        @JsonProperty("way") Encapsulation encapsulation,
        @JsonProperty("subnets") List<Cidr> subnets,
        @JsonProperty("hostSize") int hostSize,
        @JsonProperty("direct") boolean direct,
        @JsonProperty("broadcast") boolean broadcast) {
    public enum Encapsulation {
        HOST_GW("host-gw", 0),
        VXLAN("vxlan", 50),
        IPIP("ipip", 20),
        WIREGUARD("wireguard", 60),
        BGP("bgp", 0),
        AWS_VPC("aws-vpc", 0);

        private final String wireName;
        private final int overhead;

        Encapsulation(String wireName, int overhead) {
            this.wireName = wireName;
            this.overhead = overhead;
        }

        /** Returns the number of bytes that the encapsulation adds to each packet. */
        public int overhead() {
            return overhead;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    public ClusterSpan {
        subnets = List.copyOf(subnets);
    }

    /** Returns the prefix length of each node's block in this subnet. */
    public int sizeIn(Cidr subnet) {
        if (subnet.family() == Family.IPV6) {
            return subnet.length() <= 56 ? 64 : subnet.length() + 8;
        }
        return hostSize != 0 ? hostSize : Math.max(24, subnet.length() + 3);
    }

    /**
     * Returns the subnet's first block. If addresses can move between nodes, no node claims it, so that users can
     * choose static addresses from it.
     */
    public Cidr commonBlock(Cidr subnet) {
        return new Cidr(subnet.network(), sizeIn(subnet));
    }
}
