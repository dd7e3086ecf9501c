package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Marks;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What makes a network one of netmoor's own.
 *
 * @param parent the device that a macvlan or ipvlan network is on; null for one that is isolated
 * @param layer3 whether an ipvlan network routes, and has no ARP
 * @param mtu 0 for that of the uplink or the parent
 * @param hostAddresses by which the host reaches a macvlan or ipvlan network
 * @param ranges where addresses are chosen; a subnet that has none is used whole
 * @param ownAddresses whether netmoor gives out its addresses, and not Docker
 * @param declared its name in the policy file, if that is where it comes from
 * @param span null unless it reaches across hosts
 */
public record DriverConfig(
        @JsonProperty("type") Type type,
        @JsonProperty("parent") @Nullable String parent,
        @JsonProperty("layer3") boolean layer3,
        @JsonProperty("mtu") int mtu,
        @JsonProperty("hostAddresses") List<IpAddress> hostAddresses,
        @JsonProperty("ranges") List<Cidr> ranges,
        @JsonProperty("reserved") List<Cidr> reserved,
        @JsonProperty("ownAddresses") boolean ownAddresses,
        @JsonProperty("declared") @Nullable String declared,
        @JsonProperty("span") @Nullable ClusterSpan span) {
    public enum Type {
        BRIDGE("bridge"),
        ROUTED("routed"),
        MACVLAN("macvlan"),
        IPVLAN("ipvlan"),
        OVERLAY("overlay");

        private final String wireName;

        Type(String wireName) {
            this.wireName = wireName;
        }

        public boolean hasBridge() {
            return this == BRIDGE || this == OVERLAY;
        }

        /** Whether its containers sit on a device of the host, and bypass the host's own stack. */
        public boolean isStacked() {
            return this == MACVLAN || this == IPVLAN;
        }

        @JsonValue
        @Override
        public String toString() {
            return wireName;
        }
    }

    public DriverConfig {
        hostAddresses = List.copyOf(hostAddresses);
        ranges = List.copyOf(ranges);
        reserved = List.copyOf(reserved);
    }

    public DriverConfig addressedBy(boolean netmoor, List<Cidr> moreRanges, List<Cidr> moreReserved) {
        return new DriverConfig(
                type,
                parent,
                layer3,
                mtu,
                hostAddresses,
                Stream.concat(ranges.stream(), moreRanges.stream()).distinct().toList(),
                Stream.concat(reserved.stream(), moreReserved.stream())
                        .distinct()
                        .toList(),
                netmoor,
                declared,
                span);
    }

    /** The name of its bridge, or of the host's own device on it. */
    public String device(String networkId) {
        return "nm-"
                + (declared != null && declared.length() <= 12
                        ? declared
                        : Marks.digits(declared == null ? networkId : declared, 12));
    }
}
