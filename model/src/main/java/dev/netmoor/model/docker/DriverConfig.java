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
 * The options of a network whose driver is netmoor.
 *
 * @param parent the parent device of a macvlan or ipvlan network, or null if the network is isolated; or the name or ID of a Neutron network
 * @param layer3 whether an ipvlan network is in L3 mode, which has no ARP
 * @param mtu the MTU, or 0 to use that of the uplink or the parent
 * @param hostAddresses the addresses by which the host reaches a macvlan or ipvlan network
 * @param ranges the ranges to allocate from; a subnet without a range is used whole
 * @param ownAddresses whether netmoor allocates the addresses instead of Docker
 * @param declared the network's name in the policy file, or null if it is not declared there
 * @param span null unless the network spans several nodes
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
        OVERLAY("overlay"),
        NEUTRON("neutron");

        private final String wireName;

        Type(String wireName) {
            this.wireName = wireName;
        }

        public boolean hasBridge() {
            return this == BRIDGE || this == OVERLAY;
        }

        /** Returns whether containers attach to a parent device and so bypass the host's network stack. */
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

    public DriverConfig withMtu(int other) {
        return new DriverConfig(
                type, parent, layer3, other, hostAddresses, ranges, reserved, ownAddresses, declared, span);
    }

    /** Returns the name of the network's bridge, or of the host's own device on the network. */
    public String device(String networkId) {
        return "nm-"
                + (declared != null && declared.length() <= 12
                        ? declared
                        : Marks.digits(declared == null ? networkId : declared, 12));
    }
}
