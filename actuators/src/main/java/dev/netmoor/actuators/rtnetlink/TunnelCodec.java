package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.networks.Device;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes the settings of a VXLAN or IPIP device. */
final class TunnelCodec {
    private static final int VXLAN_ID = 1;
    private static final int VXLAN_LOCAL = 4;
    private static final int VXLAN_LEARNING = 7;
    private static final int VXLAN_PROXY = 11;
    private static final int VXLAN_PORT = 15;
    private static final int IPIP_LOCAL = 2;

    private TunnelCodec() {}

    static Attributes write(String type, Device.Tunnel tunnel) {
        return type.equals("ipip")
                ? Attributes.builder().address(IPIP_LOCAL, tunnel.local()).build()
                : Attributes.builder()
                        .u32(VXLAN_ID, tunnel.vni())
                        .address(VXLAN_LOCAL, tunnel.local())
                        .u8(VXLAN_LEARNING, 0)
                        .u8(VXLAN_PROXY, tunnel.answersArp() ? 1 : 0)
                        .be16(VXLAN_PORT, tunnel.port())
                        .build();
    }

    /** Returns null for other device types, and for a VXLAN device that has learning on. */
    static Device.@Nullable Tunnel read(String type, Attributes info, int dataType) {
        if (type.equals("ipip")) {
            return info.nested(dataType)
                    .address(IPIP_LOCAL, Family.IPV4)
                    .map(local -> new Device.Tunnel(local, 0, 0, false))
                    .orElse(null);
        }
        Attributes data = type.equals("vxlan") ? info.nested(dataType) : Attributes.NONE;
        return data.address(VXLAN_LOCAL, Family.IPV4)
                .filter(local -> data.u8(VXLAN_LEARNING).orElse(1) == 0)
                .map(local -> new Device.Tunnel(
                        local,
                        data.u32(VXLAN_ID).orElse(0),
                        data.be16(VXLAN_PORT).orElse(0),
                        data.u8(VXLAN_PROXY).orElse(0) != 0))
                .orElse(null);
    }
}
