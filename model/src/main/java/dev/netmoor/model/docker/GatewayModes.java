package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * How far Docker lets packets be routed straight to the containers of one of its bridge networks.
 *
 * @param trustedDevices the host's devices from which packets may be routed straight to a published port
 * @param masqueradeOff whether the option enable_ip_masquerade is off, which also changes how {@code -p} works
 */
public record GatewayModes(
        @JsonProperty("ipv4") Mode ipv4,
        @JsonProperty("ipv6") Mode ipv6,
        @JsonProperty("trustedDevices") List<String> trustedDevices,
        @JsonProperty("masqueradeOff") boolean masqueradeOff) {
    public static final GatewayModes NAT = new GatewayModes(Mode.NAT, Mode.NAT, List.of(), false);

    public enum Mode {
        @JsonProperty("NAT")
        NAT("nat", 0),
        /** Every port is open to whoever has a route. */
        @JsonProperty("NAT_UNPROTECTED")
        NAT_UNPROTECTED("nat-unprotected", 28),
        /** Nothing is translated. Published ports and ICMP are open to whoever has a route. */
        @JsonProperty("ROUTED")
        ROUTED("routed", 27),
        /** The host has no address on the bridge. */
        @JsonProperty("ISOLATED")
        ISOLATED("isolated", 28);

        private final String option;
        private final int firstVersion;

        Mode(String option, int firstVersion) {
            this.option = option;
            this.firstVersion = firstVersion;
        }

        private static Mode named(String option) {
            return Arrays.stream(values())
                    .filter(mode -> mode.option.equals(option))
                    .findFirst()
                    .orElse(NAT);
        }
    }

    public GatewayModes {
        trustedDevices = List.copyOf(trustedDevices);
    }

    /** The function gives the value of a bridge option, such as {@code gateway_mode_ipv4}, or an empty text. */
    public static GatewayModes fromOptions(UnaryOperator<String> option, boolean masquerade) {
        return new GatewayModes(
                Mode.named(option.apply("gateway_mode_ipv4")),
                Mode.named(option.apply("gateway_mode_ipv6")),
                Stream.of(option.apply("trusted_host_interfaces").split(":", -1))
                        .filter(device -> !device.isEmpty())
                        .toList(),
                !masquerade);
    }

    /** The mode that the network was created with. */
    public Mode in(Family family) {
        return family == Family.IPV4 ? ipv4 : ipv6;
    }

    /** The families in which Docker translates addresses at all. */
    public List<Family> translated() {
        return Stream.of(Family.values())
                .filter(family -> in(family) != Mode.ROUTED)
                .toList();
    }

    /** The mode that is in force. An engine ignores a mode that is newer than itself. */
    public Mode in(Family family, DockerState engine) {
        return engine.majorVersion() >= in(family).firstVersion ? in(family) : Mode.NAT;
    }
}
