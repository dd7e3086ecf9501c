package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/**
 * A network device. netmoor creates a veth's other end with it, under the {@link VethId#parked} name.
 *
 * @param type the kernel's name for the link type, such as "bridge" or "veth"; empty for hardware
 * @param mac null for a device of ours whose type does not let netmoor choose the MAC
 * @param master the bridge of which the device is a port
 */
public record Device(
        @JsonProperty("name") String name,
        @JsonProperty("type") String type,
        @JsonProperty("mac") @Nullable Mac mac,
        @JsonProperty("mtu") int mtu,
        @JsonProperty("up") boolean up,
        @JsonProperty("master") @Nullable String master,
        @JsonProperty("footing") @Nullable ParentLink parentLink,
        @JsonProperty("tunnel") @Nullable Tunnel tunnel)
        implements Resource {
    /**
     * The parent of a VLAN, macvlan or ipvlan device.
     *
     * @param mode the VLAN ID, or "bridge", "l2" or "l3"
     */
    public record ParentLink(
            @JsonProperty("parent") String parent,
            @JsonProperty("mode") String mode) {}

    /**
     * The settings of a VXLAN or IPIP device. IPIP uses only the local address.
     *
     * @param answersArp whether the device answers ARP and neighbor solicitations from its own neighbor table
     */
    public record Tunnel(
            @JsonProperty("local") IpAddress local,
            @JsonProperty("vni") int vni,
            @JsonProperty("port") int port,
            @JsonProperty("answersArp") boolean answersArp) {
        @Override
        public String toString() {
            return (vni == 0 ? "" : "id " + vni + " port " + port + " ") + "local " + local
                    + (answersArp ? " proxy" : "");
        }
    }

    public Device inBridge(@Nullable String bridge) {
        return new Device(name, type, mac, mtu, up, bridge, parentLink, tunnel);
    }

    @Override
    public Kind kind() {
        return Kind.DEVICE;
    }

    @Override
    public Object key() {
        return name;
    }

    @Override
    public String toString() {
        return "device " + name + (type.isEmpty() ? "" : " type " + type)
                + (parentLink == null ? "" : " " + parentLink.mode() + " on " + parentLink.parent())
                + (tunnel == null ? "" : " " + tunnel) + (mac == null ? "" : " address " + mac) + " mtu " + mtu
                + (master == null ? "" : " master " + master)
                + (up ? " up" : " down");
    }
}
