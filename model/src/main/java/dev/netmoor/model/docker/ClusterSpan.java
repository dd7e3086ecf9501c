package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import java.util.List;

/**
 * How a network reaches across hosts.
 *
 * @param subnets those of the whole network, one of each family at most
 * @param hostSize the prefix length of each host's IPv4 block; 0 for the usual
 * @param direct whether hosts on one LAN do without the tunnel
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
        BGP("bgp", 0);

        private final String wireName;
        private final int overhead;

        Encapsulation(String wireName, int overhead) {
            this.wireName = wireName;
            this.overhead = overhead;
        }

        /** The bytes that it adds to each packet. */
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

    /** The prefix length of each host's block. */
    public int sizeIn(Cidr subnet) {
        if (subnet.family() == Family.IPV6) {
            return subnet.length() <= 56 ? 64 : subnet.length() + 8;
        }
        return hostSize != 0 ? hostSize : Math.max(24, subnet.length() + 3);
    }

    /** Where addresses move, the first block is no host's, and is left for those that users state. */
    public Cidr commonBlock(Cidr subnet) {
        return new Cidr(subnet.network(), sizeIn(subnet));
    }
}
