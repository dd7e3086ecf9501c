package dev.netmoor.actuators.rtnetlink;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import dev.netmoor.actuators.netlink.Attributes;
import java.util.Optional;
import java.util.Set;

/** Encodes and decodes the ID of a VLAN device, and the mode of a macvlan or ipvlan device. */
final class ParentLinkCodec {
    static final Set<String> TYPES = Set.of("vlan", "macvlan", "ipvlan");

    /** IFLA_VLAN_ID, IFLA_MACVLAN_MODE and IFLA_IPVLAN_MODE all have this value. */
    private static final int SETTING = 1;

    private static final int MACVLAN_BRIDGE = 4;
    private static final ImmutableBiMap<String, Integer> IPVLAN_MODES = ImmutableBiMap.of("l2", 0, "l3", 1);

    private ParentLinkCodec() {}

    static Attributes write(String type, String mode) {
        return switch (type) {
            case "macvlan" -> Attributes.builder().u32(SETTING, MACVLAN_BRIDGE).build();
            case "ipvlan" ->
                Attributes.builder()
                        .u16(SETTING, requireNonNull(IPVLAN_MODES.get(mode)))
                        .build();
            default -> Attributes.builder().u16(SETTING, Integer.parseInt(mode)).build();
        };
    }

    static String read(String type, Attributes data) {
        return switch (type) {
            case "macvlan" -> data.u32(SETTING).equals(Optional.of(MACVLAN_BRIDGE)) ? "bridge" : "other";
            case "ipvlan" -> data.u16(SETTING).map(IPVLAN_MODES.inverse()::get).orElse("other");
            default -> data.u16(SETTING).map(Object::toString).orElse("other");
        };
    }
}
