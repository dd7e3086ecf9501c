package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/**
 * A network device. The other end of a veth of ours is made with it, and waits under its {@link VethId#parked} name.
 *
 * @param type the kernel's name for its kind, such as "bridge" or "veth"; empty for hardware
 * @param mac null in one of ours whose type does not let us choose it
 * @param master the bridge that it is a port of
 */
public record Device(
        @JsonProperty("name") String name,
        @JsonProperty("type") String type,
        @JsonProperty("mac") @Nullable Mac mac,
        @JsonProperty("mtu") int mtu,
        @JsonProperty("up") boolean up,
        @JsonProperty("master") @Nullable String master,
        @JsonProperty("footing") @Nullable ParentLink footing,
        @JsonProperty("tunnel") @Nullable Tunnel tunnel)
        implements Resource {
    /**
     * The device that a VLAN, macvlan or ipvlan device is on.
     *
     * @param mode a VLAN's ID, or "bridge", "l2" or "l3"
     */
    public record ParentLink(
            @JsonProperty("parent") String parent,
            @JsonProperty("mode") String mode) {}

    /**
     * Where a VXLAN or IPIP device sends from. The rest is zero for IPIP.
     *
     * @param answersArp whether it answers ARP and neighbor solicitations from its own neighbors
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
                + (footing == null ? "" : " " + footing.mode() + " on " + footing.parent())
                + (tunnel == null ? "" : " " + tunnel) + (mac == null ? "" : " address " + mac) + " mtu " + mtu
                + (master == null ? "" : " master " + master)
                + (up ? " up" : " down");
    }
}
